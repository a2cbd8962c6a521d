// The instanced path: each instance is a sprite, and each vertex one corner of its triangle strip.
#version 460
#include "draw/sprite_list.glsl"
#include "draw/sprite_vertex.glsl"

void main() { output_corner(polygon_of(listed_sprite(gl_InstanceIndex)), gl_VertexIndex); }
