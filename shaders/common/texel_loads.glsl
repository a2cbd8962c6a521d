// A second way to read a storage buffer, for lavapipe. It loads a buffer one word of one lane at a time, but fetches a
// whole texel for all lanes at once, which is several times as fast. On every other driver TEXEL_LOADS is false, and
// the views are unused placeholders. The barriers are the same either way.
#ifndef TEXEL_LOADS_GLSL
#define TEXEL_LOADS_GLSL
#include "common/planes.glsl"

// Declares `name` as a view of the buffer at `buffer_binding`. `format` is r32ui, rg32ui or rgba32ui.
#define TEXEL_VIEW(name, buffer_binding, format) \
    layout(binding = buffer_binding + int(TEXEL_VIEWS), format) readonly restrict uniform uimageBuffer name

// Defines `function`, which gives an item of `array`. That is a read-only array of uint, uvec2 or uvec4 at
// `buffer_binding`.
#define WORD_LOADER(function, array, buffer_binding)                      \
    TEXEL_VIEW(array##_texels, buffer_binding, r32ui);                    \
    uint function(uint index) {                                           \
        if (TEXEL_LOADS) return imageLoad(array##_texels, int(index)).x;  \
        return array[index];                                              \
    }
#define PAIR_LOADER(function, array, buffer_binding)                      \
    TEXEL_VIEW(array##_texels, buffer_binding, rg32ui);                   \
    uvec2 function(uint index) {                                          \
        if (TEXEL_LOADS) return imageLoad(array##_texels, int(index)).xy; \
        return array[index];                                              \
    }
#define QUAD_LOADER(function, array, buffer_binding)                      \
    TEXEL_VIEW(array##_texels, buffer_binding, rgba32ui);                 \
    uvec4 function(uint index) {                                          \
        if (TEXEL_LOADS) return imageLoad(array##_texels, int(index));    \
        return array[index];                                              \
    }

// The same for an item of `pages`, a read-only paged buffer of blocks. One view covers all of its pages.
#define HALVES_LOADER(function, pages, buffer_binding)                                   \
    TEXEL_VIEW(pages##_texels, buffer_binding, rgba32ui);                                \
    Halves function(uint slot) {                                                         \
        Halves halves;                                                                   \
        if (TEXEL_LOADS) {                                                               \
            halves.first = imageLoad(pages##_texels, int(index_in_planes(slot, 0, 2)));  \
            halves.second = imageLoad(pages##_texels, int(index_in_planes(slot, 1, 2))); \
        } else LOAD_HALVES(pages, slot, halves);                                         \
        return halves;                                                                   \
    }

#endif
