// A piecewise linear gradient of colours.
#ifndef GRADIENT_GLSL
#define GRADIENT_GLSL
#include "common/prelude.glsl"

// Takes `value` from the key before `key` toward `key`, as far as `at` is along the segment between them. Doing that
// for every key in turn evaluates the gradient with no search.
vec4 toward_key(vec4 value, CurveKey key, float at) {
    return mix(value, key.value, clamp((at - key.segment_start) * key.segment_slope, 0, 1));
}

#endif
