// Vertex pulling: each vertex works out its sprite and corner from its index. The triangles of a sprite share their
// corners through an index buffer, so each is shaded once. That buffer covers PULLED_SPRITES, which are one instance.
#version 460
#include "draw/sprite_list.glsl"
#include "draw/sprite_vertex.glsl"

void main() {
    uint index = gl_InstanceIndex * PULLED_SPRITES + uint(gl_VertexIndex) / CORNERS;
    uint slot = drawn_slot(min(index, draw_length() - 1));
    output_corner(polygon_of(load_sprite(slot), load_light(slot)), uint(gl_VertexIndex) % CORNERS);
    // The last instance runs past the end of the list. Its spare sprites shrink to a point outside the picture.
    if (index >= draw_length()) gl_Position = vec4(2, 2, 0, 1);
}
