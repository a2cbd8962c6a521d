// Conversions between linear colour and sRGB.
#ifndef COLOR_GLSL
#define COLOR_GLSL

#include "common/prelude.glsl"

vec3 encode_srgb(vec3 linear) {
    vec3 curve = 1.055 * pow(max(linear, 1e-6), vec3(1 / 2.4)) - 0.055;
    return mix(12.92 * linear, curve, greaterThan(linear, vec3(0.0031308)));
}

vec3 decode_srgb(vec3 srgb) {
    return mix(srgb / 12.92, pow((srgb + 0.055) / 1.055, vec3(2.4)), greaterThan(srgb, vec3(0.04045)));
}

// A half-float target overflows to infinity, which a filter would spread as NaN.
vec4 finite(vec4 light) { return clamp(light, 0, MOST_HALF); }

#endif
