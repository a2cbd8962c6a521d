// The geometry path, second half: expands each point to its polygon.
#version 460
#include "draw/sprite_vertex.glsl"

layout(points) in;
layout(triangle_strip, max_vertices = 8) out;

layout(location = 0) in vec3 in_position[];
layout(location = 1) in uint in_extent[];
layout(location = 2) in uvec4 in_packed[];
layout(location = 3) in uvec4 in_light[];

void main() {
    Sprite sprite = Sprite(in_position[0], in_extent[0], in_packed[0].xy, in_packed[0].z, in_packed[0].w);
    Polygon polygon = polygon_of(sprite, LIT ? in_light[0] : uvec4(0));
    [[unroll]] for (uint corner = 0; corner < CORNERS; corner++) {
        output_corner(polygon, corner);
        EmitVertex();
    }
}
