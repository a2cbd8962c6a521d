// Vertex pulling: one long triangle list, in which each vertex works out its sprite and corner from its index.
#version 460
#include "draw/sprite_list.glsl"
#include "draw/sprite_polygon.glsl"

void main() {
    uint vertices = 3 * (CORNERS - 2);
    uint sprite = uint(gl_VertexIndex) / vertices, vertex = uint(gl_VertexIndex) % vertices;
    // Triangle N of a strip has the corners N, N + 1 and N + 2.
    output_corner(polygon_of(listed_sprite(sprite)), vertex / 3 + vertex % 3);
}
