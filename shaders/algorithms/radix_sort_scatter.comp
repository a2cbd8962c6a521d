// One workgroup moves one tile's pairs to their places, 256 at a time.
//
// Each digit has a mask with one bit for each invocation. An invocation sets its bit in the mask of its pair's digit.
// The lower bits of that mask then count the pairs with the same digit that come before it. So the sort is stable in
// any order of the atomics, and at any subgroup size.
#version 460
#include "algorithms/radix_sort.glsl"

#define SCAN(name) counts_##name
#define SCAN_BINDING BINDING_SCAN_OUTPUT
#include "algorithms/scan_output.glsl"

layout(local_size_x = SORT_DIGITS) in;
layout(binding = BINDING_PAIRS_OUT) writeonly restrict buffer PairsOut { uvec2 pairs_out[]; };

const uint WORDS = SORT_DIGITS / 32;
shared uint holders[WORDS][SORT_DIGITS];
shared uint next_place[SORT_DIGITS];

void main() {
    uint tile = workgroup_index(), lane = gl_LocalInvocationIndex;
    if (tile >= tile_count()) return;
    uint own_word = lane / 32, own_bit = 1u << (lane % 32);

    // Invocation N also maintains the mask and the next place of digit N.
    next_place[lane] = counts_word(count_index(lane, tile)).y;
    [[unroll]] for (uint word = 0; word < WORDS; word++) holders[word][lane] = 0;

    for (uint first = tile * SORT_TILE; first < tile_end(tile); first += SORT_DIGITS) {
        bool has_pair = first + lane < tile_end(tile);
        uvec2 pair = has_pair ? pair_at(first + lane) : uvec2(0);
        uint digit = digit_of(pair.x);
        barrier();
        if (has_pair) atomicOr(holders[own_word][digit], own_bit);
        barrier();

        uint place = next_place[digit] + bitCount(holders[own_word][digit] & (own_bit - 1));
        for (uint word = 0; word < own_word; word++) place += bitCount(holders[word][digit]);
        if (has_pair) pairs_out[place] = pair;
        barrier();

        [[unroll]] for (uint word = 0; word < WORDS; word++) {
            next_place[lane] += bitCount(holders[word][lane]);
            holders[word][lane] = 0;
        }
    }
}
