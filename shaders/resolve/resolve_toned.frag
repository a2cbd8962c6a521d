// The mean of a pixel's samples, each as a display would show it. In the mean of their light, one bright sample would
// turn the whole pixel white, and an edge would be as jagged as with no multisampling.
#version 460
#include "post/gradient_map.glsl"
#include "post/tone.glsl"

layout(binding = BINDING_SOURCE) uniform sampler2DMS source;
layout(location = 0) out vec4 out_color;

void main() {
    vec4 sum = vec4(0);
    vec3 glow = glow_here();
    [[unroll]] for (uint i = 0; i < SAMPLES; i++) {
        vec4 light = finite(texelFetch(source, ivec2(gl_FragCoord.xy), int(i)));
        if (GRADIENT_KEYS > 0) light = gradient_mapped(light);
        sum += vec4(toned(light.rgb + glow), light.a);
    }
    out_color = sum / SAMPLES;
}
