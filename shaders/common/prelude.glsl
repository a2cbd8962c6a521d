// Included by every shader: the declarations shared with the host, and small helpers.
//
// A rule for all shaders: no branch or loop may depend on uniforms alone. Use a specialization constant or `mix`
// instead. Given such a branch, lavapipe 22.3 compiles the shader again at every bind and never frees the result, or
// crashes. A test checks the rule.
//
// A loop tests its condition at the top, never with `do … while`. In lavapipe 22.3, an invocation that has left such a
// loop gets its values overwritten by the invocations that go on.
#ifndef PRELUDE_GLSL
#define PRELUDE_GLSL
#extension GL_EXT_control_flow_attributes : require

#include "interface.glsl"

const float TAU = 6.28318530718;
const float NEVER = 1e30;
// Just below 65504, the largest half float, so that a value stays finite when it is stored as one.
const float MOST_HALF = 65000;

uint divide_up(uint count, uint size) { return (count + size - 1) / size; }

// Vulkan promises the accuracy of sin and cos only within half a turn of zero.
float wrap_angle(float angle) { return angle - TAU * round(angle / TAU); }
vec2 on_circle(float angle) { return vec2(cos(wrap_angle(angle)), sin(wrap_angle(angle))); }

vec3 normalize_or(vec3 v, vec3 fallback) {
    return mix(fallback, v * inversesqrt(max(dot(v, v), 1e-24)), bvec3(dot(v, v) > 1e-24));
}

float max_component(vec3 rgb) { return max(rgb.r, max(rgb.g, rgb.b)); }

// The validation layer counts atomics as reads, so it would miss every hazard on a buffer that only atomics write.
// This adds a plain store for the layer to see. The driver removes it, because NEVER_TRUE is false.
#define SHOW_AS_WRITTEN(word) if (NEVER_TRUE) word = 0

// Entry `i` of a list that is packed into two specialization constants, four bits an entry. In an unrolled loop the
// result is a constant, so the driver keeps only the code for that kind of modifier.
uint stack_entry(uint low, uint high, uint i) { return ((i < 8 ? low : high) >> (4 * (i & 7))) & 15; }

#endif
