// Triangles that each cover the target.
#version 460

layout(location = 0) out vec2 out_at;

void main() {
    int corner = gl_VertexIndex % 3;
    out_at = vec2(corner & 1, corner >> 1) * 4 - 1;
    gl_Position = vec4(out_at, 0, 1);
}
