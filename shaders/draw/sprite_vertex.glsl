// The outputs of a vertex or geometry shader that `sprite.frag` follows.
#ifndef SPRITE_VERTEX_GLSL
#define SPRITE_VERTEX_GLSL
#include "draw/sprite_polygon.glsl"

layout(location = 0) out vec3 out_at;
layout(location = 1) flat out SpriteShading out_shading;

void output_corner(Polygon polygon, uint index) {
    Corner corner = corner_of(polygon, index);
    gl_Position = corner.clip;
    out_at = corner.at;
    out_shading = polygon.shading;
}

#endif
