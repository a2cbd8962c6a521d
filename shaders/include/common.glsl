// What every shader starts from.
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

vec3 normalize_or(vec3 v, vec3 fallback) { return dot(v, v) > 1e-24 ? normalize(v) : fallback; }
float brightest(vec3 rgb) { return max(rgb.r, max(rgb.g, rgb.b)); }

// Kind `i` of a modifier stack. With the loop around it unrolled, the driver keeps only that kind's code.
uint stack_kind(uint low, uint high, uint i) { return ((i < 8 ? low : high) >> (4 * (i & 7))) & 15; }

#endif
