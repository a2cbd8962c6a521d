// A buffer that is larger than maxStorageBufferRange is bound as an array of descriptors, one for each page. Indexing
// that array with a value that differs between invocations is an optional feature, so a loop tries each page instead.
#ifndef PAGED_GLSL
#define PAGED_GLSL
#include "common/prelude.glsl"

// Runs `action` with `page` set to the page that holds item `index`, and `at` to its index within that page.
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
