// The instanced path draws one strip for each sprite. The pulled path draws one long list of triangles, and each
// vertex works out which sprite and corner it is.
#version 460
#include "corners.glsl"
#include "sprites_in.glsl"

void main() {
    uint index = gl_InstanceIndex, corner = gl_VertexIndex;
    if (PATH == PATH_PULLED) {
        uint vertices = 3 * (CORNERS - 2), vertex = uint(gl_VertexIndex) % vertices;
        index = uint(gl_VertexIndex) / vertices;
        corner = vertex / 3 + vertex % 3;
    }
    output_corner(polygon_of(listed_sprite(index)), corner);
}
