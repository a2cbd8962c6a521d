// Buffers larger than one binding are bound as an array of windows. Indexing that array by a value that differs
// between invocations is an optional feature, so the pages are tried in turn.
#ifndef PAGED_GLSL
#define PAGED_GLSL
#include "common.glsl"

// Runs `action` with `page` and `at` set to where item `index` lies.
#define ON_PAGE(index, action)                                                      \
    if (PAGES == 1) {                                                               \
        const uint page = 0;                                                        \
        uint at = index;                                                            \
        action;                                                                     \
    } else [[unroll]] for (uint page = 0; page < PAGES; page++) {                   \
        uint at = index & ((1u << PAGE_BITS) - 1);                                  \
        if (index >> PAGE_BITS == page) action;                                     \
    }

#endif
