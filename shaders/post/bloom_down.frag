// Halves the picture. Four bilinear taps weigh 4 x 4 texels as 1 3 3 1, which keeps small lights from flickering.
#version 460
#include "common/color.glsl"
#include "common/prelude.glsl"

layout(push_constant) uniform Push { BloomPush push; };
layout(binding = BINDING_SOURCE) uniform sampler2D source;
layout(location = 0) out vec4 out_color;

void main() {
    vec3 sum = vec3(0);
    [[unroll]] for (uint i = 0; i < 4; i++) {
        vec2 offset = (vec2(i & 1, i >> 1) - 0.5) * 0.75;
        sum += 0.25 * finite(textureLod(source, (gl_FragCoord.xy + offset) * push.texel, 0)).rgb;
    }
    out_color = vec4(sum * max(1 - push.threshold / max(max_component(sum), 1e-6), 0), 0);
}
