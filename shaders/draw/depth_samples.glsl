// A multisampled depth image.
#ifndef DEPTH_SAMPLES_GLSL
#define DEPTH_SAMPLES_GLSL
#include "common/prelude.glsl"

layout(binding = BINDING_DEPTH_SAMPLES) uniform sampler2DMS depth_samples;

float sample_depth(ivec2 pixel, uint index) {
    return texelFetch(depth_samples, min(pixel, textureSize(depth_samples) - 1), int(index)).r;
}

// `range`, widened to hold the least and the greatest depth of a pixel's samples.
vec2 with_depths_of(ivec2 pixel, vec2 range) {
    [[unroll]] for (uint i = 0; i < SAMPLES; i++) {
        float depth = sample_depth(pixel, i);
        range = vec2(min(range.x, depth), max(range.y, depth));
    }
    return range;
}

#endif
