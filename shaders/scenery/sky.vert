// One triangle that covers the picture, with the direction in which each pixel looks.
#version 460
#include "common/camera.glsl"

layout(location = 0) out vec3 out_ray;

void main() {
    gl_Position = vec4(vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 4 - 1, 0, 1);
    vec4 point = scene.camera.unprojection * vec4(gl_Position.xy, 0.5, 1);
    out_ray = mat3(scene.camera.to_world) * mix(vec3(0, 0, -1), point.xyz / point.w, scene.camera.perspective);
}
