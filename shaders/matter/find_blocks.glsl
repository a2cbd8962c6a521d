// Where the nodes around a particle are stored.
#ifndef FIND_BLOCKS_GLSL
#define FIND_BLOCKS_GLSL
#include "common/texel_loads.glsl"
#include "matter/sparse_grid.glsl"

layout(binding = BINDING_BLOCKS_IN) readonly restrict buffer BlocksIn { uint blocks_in[]; };
WORD_LOADER(key_at, blocks_in, BINDING_BLOCKS_IN)

// The places of the blocks at the eight corners of a stencil.
struct Blocks {
    uvec4 layers[2];
    // Without all of them, a particle flies on by itself for a substep.
    bool are_all_found;
};

// Only greater keys lie between a key's home and its place.
uint place_of(uint key, uint owner) {
    uint place = home_of(key, owner), last = place + MOST_PROBES - 1;
    uint found = key_at(place);
    while (found > key && place < last) found = key_at(++place);
    return found == key ? place : NO_BLOCK;
}

Blocks find_blocks(Stencil stencil, uint owner) {
    Blocks blocks;
    blocks.are_all_found = stencil.is_in_grid;
    [[unroll]] for (uint corner = 0; corner < 8; corner++) {
        uint key = key_at_corner(stencil, corner), place = 0;
        if (key != 0) place = place_of(key, owner);
        blocks.are_all_found = all(bvec2(blocks.are_all_found, place != NO_BLOCK));
        blocks.layers[corner / 4][corner % 4] = place == NO_BLOCK ? 0 : place;
    }
    return blocks;
}

// The index of a stencil's `node`. It selects among the blocks, since an array with a varying index leaves registers.
uint index_of(uvec3 node, Stencil stencil, Blocks blocks) {
    bvec3 is_beyond = notEqual(node / 4, stencil.first / 4);
    uvec4 layer = mix(blocks.layers[0], blocks.layers[1], bvec4(is_beyond.z));
    uvec2 row = mix(layer.xy, layer.zw, bvec2(is_beyond.y));
    uvec3 within = node % 4;
    return mix(row.x, row.y, is_beyond.x) * BLOCK_NODES + (within.z * 4 + within.y) * 4 + within.x;
}

#endif
