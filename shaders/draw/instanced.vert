// The instanced path: each instance is a sprite, and each vertex one corner of its triangle strip.
#version 460
#include "draw/sprite_list.glsl"
#include "draw/sprite_vertex.glsl"

void main() {
    uint slot = drawn_slot(gl_InstanceIndex);
    output_corner(polygon_of(load_sprite(slot), load_light(slot)), gl_VertexIndex);
}
