// Blurs a smaller level and blends it over the next larger one. `radius` is the weight of the smaller level.
#version 460
#include "common/prelude.glsl"

layout(push_constant) uniform Push { BloomPush push; };
layout(binding = BINDING_SOURCE) uniform sampler2D source;
layout(location = 0) out vec4 out_color;

void main() {
    vec3 sum = vec3(0);
    [[unroll]] for (uint i = 0; i < 4; i++) {
        vec2 offset = vec2(i & 1, i >> 1) * 2 - 1;
        sum += 0.25 * textureLod(source, (gl_FragCoord.xy + offset) * push.texel, 0).rgb;
    }
    out_color = vec4(sum, 1) * push.radius;
}
