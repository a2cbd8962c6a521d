// Shaded like a lamp: brightest where the eye looks deepest into it, with a sheen from above.
#version 460
#include "draw/blend.glsl"

layout(location = 0) in vec3 in_normal;
layout(location = 1) flat in vec3 in_color;

void main() {
    vec3 normal = normalize(in_normal);
    float depth = max(normal.z, 0);
    float sheen = pow(max(dot(normal, normalize(vec3(-0.35, 0.55, 0.75))), 1e-3), 40);
    output_color(vec4(in_color * (0.2 + 0.8 * depth * depth) + 0.25 * max_component(in_color) * sheen, 1), 1);
}
