// Maps brightness to colour. b / (1 + b) brings all of it into the gradient's range.
#version 460
#include "common/color.glsl"
#include "common/gradient.glsl"

layout(binding = BINDING_GRADIENT) uniform GradientBlock { GradientUniforms gradient; };
layout(binding = BINDING_SOURCE) uniform sampler2D source;
layout(location = 0) out vec4 out_color;

void main() {
    vec4 light = finite(texelFetch(source, ivec2(gl_FragCoord.xy), 0));
    float brightness = dot(light.rgb, vec3(0.2126, 0.7152, 0.0722));
    float at = brightness / (1 + brightness);
    vec4 color = gradient.keys[0].value;
    [[unroll]] for (uint i = 1; i < GRADIENT_KEYS; i++) color = toward_key(color, gradient.keys[i], at);
    out_color = vec4(color.rgb, light.a);
}
