// How particles and sprites lie in memory.
//
// A GPU moves memory fastest when one load or store of a subgroup covers one unbroken run of bytes. In an array of
// 32-byte structs, each 16-byte load would skip half of what it passes over. So the same part of neighbouring items is
// stored side by side, as a *plane*, and the planes of BLOCK_SLOTS items make a block:
//
//     block 0                                    block 1
//     | first 0 ... 31 | second 0 ... 31 |       | first 32 ... 63 | second 32 ... 63 |
#ifndef PLANES_GLSL
#define PLANES_GLSL
#include "common/paged.glsl"

// An item of 32 bytes, and a block of those.
struct Halves {
    uvec4 first;
    uvec4 second;
};

struct Block {
    uvec4 first[BLOCK_SLOTS];
    uvec4 second[BLOCK_SLOTS];
};

// `pages` is a paged buffer that holds `Block blocks[]`.
#define LOAD_HALVES(pages, slot, halves) ON_PAGE(slot, {                           \
    halves.first = pages[page].blocks[at / BLOCK_SLOTS].first[at % BLOCK_SLOTS];   \
    halves.second = pages[page].blocks[at / BLOCK_SLOTS].second[at % BLOCK_SLOTS]; \
})
#define STORE_HALVES(pages, slot, halves) ON_PAGE(slot, {                          \
    pages[page].blocks[at / BLOCK_SLOTS].first[at % BLOCK_SLOTS] = halves.first;   \
    pages[page].blocks[at / BLOCK_SLOTS].second[at % BLOCK_SLOTS] = halves.second; \
})

// The index of a slot's element in one plane, in a plain array that has so many `planes` in each block.
uint index_in_planes(uint slot, uint plane, uint planes) {
    return (slot / BLOCK_SLOTS * planes + plane) * BLOCK_SLOTS + slot % BLOCK_SLOTS;
}

#endif
