// Maps brightness to colour. b / (1 + b) brings all of it into the gradient's range.
#ifndef GRADIENT_MAP_GLSL
#define GRADIENT_MAP_GLSL
#include "common/gradient.glsl"

layout(binding = BINDING_GRADIENT) uniform GradientBlock { GradientUniforms gradient; };

vec4 gradient_mapped(vec4 light) {
    float brightness = dot(light.rgb, vec3(0.2126, 0.7152, 0.0722));
    float at = brightness / (1 + brightness);
    vec4 color = gradient.keys[0].value;
    [[unroll]] for (uint i = 1; i < GRADIENT_KEYS; i++) color = toward_key(color, gradient.keys[i], at);
    return vec4(color.rgb, light.a);
}

#endif
