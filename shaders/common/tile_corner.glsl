// For a vertex shader that draws squares of pixels, each as six vertices.
#ifndef TILE_CORNER_GLSL
#define TILE_CORNER_GLSL
#include "common/camera.glsl"

// The clip position of this vertex of the square that starts at pixel `origin`, cut off at the picture's edge.
vec4 tile_corner(uvec2 origin, uint side) {
    uint vertex = gl_VertexIndex % 6, corner = vertex / 3 + vertex % 3;
    vec2 pixel = min(vec2(origin + side * uvec2(corner / 2, corner % 2)), scene.camera.size);
    return vec4(pixel / scene.camera.size * 2 - 1, 0, 1);
}

#endif
