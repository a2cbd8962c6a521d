// Blends CEILING_ROUNDS layers over one pixel, in registers.
#version 460
#include "ceilings/keep.glsl"
#include "ceilings/layer.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;

void main() {
    vec2 at = vec2(item_index() % 256, item_index() / 256 % 256) / 256 - 1;
    vec4 sum = vec4(0), color = vec4(0.04, 0.03, 0.02, 0.1);
    for (uint layer = 0; layer < CEILING_ROUNDS; layer++) {
        sum += (1 - sum.a) * layer_at(at, color);
        at += vec2(1, 0.7) / CEILING_ROUNDS;
    }
    keep(sum);
}
