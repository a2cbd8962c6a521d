// What every shader starts from.
//
// No branch or loop here depends on uniforms alone: such a choice is a specialization constant or a `mix`. Given one,
// lavapipe 22.3 compiles the shader again at every bind and never frees the result, or crashes. A test checks.
#ifndef COMMON_GLSL
#define COMMON_GLSL
#extension GL_EXT_control_flow_attributes : require

#include "host.glsl"

const float TAU = 6.28318530718;
const float NEVER = 1e30;

uint divide_up(uint count, uint size) { return (count + size - 1) / size; }

// Vulkan promises the accuracy of sin and cos only within half a turn of zero.
float wrap_angle(float angle) { return angle - TAU * round(angle / TAU); }
vec2 on_circle(float angle) { return vec2(cos(wrap_angle(angle)), sin(wrap_angle(angle))); }

vec3 normalize_or(vec3 v, vec3 fallback) {
    return mix(fallback, v * inversesqrt(max(dot(v, v), 1e-24)), bvec3(dot(v, v) > 1e-24));
}

float brightest(vec3 rgb) { return max(rgb.r, max(rgb.g, rgb.b)); }

// The validation layer takes a buffer that sees only atomics for one that is only read, and would then miss every
// hazard on it. This store is compiled away, but not before the layer has seen it.
#define SHOW_AS_WRITTEN(word) if (NEVER_TRUE) word = 0

// Entry `i` of a modifier stack, four bits each. In an unrolled loop, the driver keeps only that kind's code.
uint stack_entry(uint low, uint high, uint i) { return ((i < 8 ? low : high) >> (4 * (i & 7))) & 15; }

#endif
