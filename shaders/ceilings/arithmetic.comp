// Nothing but multiply-adds. Eight chains that do not depend on each other keep the arithmetic units busy.
#version 460
#include "ceilings/keep.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;

void main() {
    float factor = 1 / float(2 + item_index());
    vec4 a = vec4(1, 2, 3, 4) * factor, b = a + 1;
    for (uint i = 0; i < CEILING_ROUNDS; i++) {
        [[unroll]] for (uint j = 0; j < 8; j++) {
            a = a * factor + 0.5;
            b = b * factor + 0.25;
        }
    }
    keep(a + b);
}
