// Samples a draw group's textures. `src/params/sprite_packing.rs` shares them out among its sprite arrays.
//
// Not every device can index an array of samplers by a value that varies within a draw, so each has a branch.
#ifndef SPRITE_TEXTURES_GLSL
#define SPRITE_TEXTURES_GLSL
#include "common/prelude.glsl"

// A shader whose group has only one emitter defines ONE_SPRITE_ARRAY. It would otherwise branch on a uniform.
#ifdef ONE_SPRITE_ARRAY
#define FOR_EACH_ARRAY(ACTION) ACTION(0)
#define IS_CHOSEN(bound, index) true
#else
#define FOR_EACH_ARRAY(ACTION) ACTION(0) ACTION(1) ACTION(2) ACTION(3) ACTION(4) ACTION(5)
#define IS_CHOSEN(bound, index) (bound == 1u << index || array == index)
#endif

// A normal array has a normal for each texel of its sprite array, with X to the right and Y up.
#define DECLARE_ARRAYS(index)                                                                   \
    layout(binding = BINDING_SPRITE_ARRAY + index) uniform sampler2DArray sprite_array_##index; \
    layout(binding = BINDING_NORMAL_ARRAY + index) uniform sampler2DArray normal_array_##index;
FOR_EACH_ARRAY(DECLARE_ARRAYS)

// `frames` is the layer, the next layer, how far between those, and the mip level. `at` runs from -1 to 1, with Y up.
vec4 sample_flipbook(sampler2DArray array, vec4 frames, vec2 at) {
    vec2 uv = vec2(0.5, -0.5) * at + 0.5;
    vec4 texel = textureLod(array, vec3(uv, frames.x), frames.w);
    if (!BLENDS_FRAMES) return texel;
    return mix(texel, textureLod(array, vec3(uv, frames.y), frames.w), frames.z);
}

#define SAMPLE_IF_CHOSEN(bound, index, image)                                    \
    if ((bound >> index & 1) != 0) {                                             \
        if (IS_CHOSEN(bound, index)) texel = sample_flipbook(image, frames, at); \
    }

vec4 sample_color(uint array, vec4 frames, vec2 at) {
    vec4 texel = vec4(0);
#define SAMPLE_COLOR(index) SAMPLE_IF_CHOSEN(SPRITE_ARRAYS, index, sprite_array_##index)
    FOR_EACH_ARRAY(SAMPLE_COLOR)
    return texel;
}

vec3 sample_normal(uint array, vec4 frames, vec2 at) {
    vec4 texel = vec4(0);
#define SAMPLE_NORMAL(index) SAMPLE_IF_CHOSEN(NORMAL_ARRAYS, index, normal_array_##index)
    FOR_EACH_ARRAY(SAMPLE_NORMAL)
    return texel.xyz * 2 - 1;
}

#endif
