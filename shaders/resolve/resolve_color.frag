// The mean of a pixel's samples, with all their light, for the bloom to spread.
#version 460
#include "common/color.glsl"
#include "common/prelude.glsl"

layout(binding = BINDING_SOURCE) uniform sampler2DMS source;
layout(location = 0) out vec4 out_color;

void main() {
    vec4 sum = vec4(0);
    [[unroll]] for (uint i = 0; i < SAMPLES; i++) sum += finite(texelFetch(source, ivec2(gl_FragCoord.xy), int(i)));
    out_color = sum / SAMPLES;
}
