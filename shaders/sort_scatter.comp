// One workgroup moves one tile's pairs to their places, 256 at a time.
//
// Each invocation sets its own bit in its digit's mask. The bits below its own are the equal digits ahead of it, so
// the sort is stable whatever order the atomics land in and whatever the subgroup size is.
#version 460
#include "sort.glsl"

#define RANKS(name) counts_##name
#define RANKS_SLOT SLOT_RANKS
#include "ranks.glsl"

layout(local_size_x = DIGITS) in;
layout(binding = SLOT_LIST_OUT) writeonly restrict buffer ListOut { uvec2 list_out[]; };

const uint WORDS = DIGITS / 32;
shared uint holders[WORDS][DIGITS];
shared uint next_place[DIGITS];

void main() {
    uint tile = group_index(), lane = gl_LocalInvocationIndex;
    if (tile >= tile_count()) return;
    uint own_word = lane / 32, own_bit = 1u << (lane % 32);

    // Besides its pair, each invocation looks after the digit with its own number.
    next_place[lane] = counts_word(count_index(lane, tile)).y;
    [[unroll]] for (uint word = 0; word < WORDS; word++) holders[word][lane] = 0;

    for (uint first = tile * SORT_TILE; first < tile_end(tile); first += DIGITS) {
        bool has_pair = first + lane < tile_end(tile);
        uvec2 pair = has_pair ? list_in[first + lane] : uvec2(0);
        uint digit = digit_of(pair.x);
        barrier();
        if (has_pair) atomicOr(holders[own_word][digit], own_bit);
        barrier();

        uint place = next_place[digit] + bitCount(holders[own_word][digit] & (own_bit - 1));
        for (uint word = 0; word < own_word; word++) place += bitCount(holders[word][digit]);
        if (has_pair) list_out[place] = pair;
        barrier();

        [[unroll]] for (uint word = 0; word < WORDS; word++) {
            next_place[lane] += bitCount(holders[word][lane]);
            holders[word][lane] = 0;
        }
    }
}
