// Maps brightness to colour. b / (1 + b) brings all of it into the gradient's range.
#version 460
#include "common/color.glsl"
#include "common/prelude.glsl"

layout(binding = BINDING_GRADIENT) uniform GradientBlock { GradientUniforms gradient; };
layout(binding = BINDING_SOURCE) uniform sampler2D source;
layout(location = 0) out vec4 out_color;

void main() {
    vec4 light = finite(texelFetch(source, ivec2(gl_FragCoord.xy), 0));
    float brightness = dot(light.rgb, vec3(0.2126, 0.7152, 0.0722));
    float at = brightness / (1 + brightness);
    vec3 color = gradient.keys[0].value.rgb;
    [[unroll]] for (uint i = 1; i < GRADIENT_KEYS; i++) {
        CurveKey key = gradient.keys[i];
        color = mix(color, key.value.rgb, clamp((at - key.segment_start) * key.segment_slope, 0, 1));
    }
    out_color = vec4(color, light.a);
}
