// One round of a stable radix sort of (key, value) pairs, on one byte of the key: a *digit*. The pairs are cut into
// tiles, and a round has three dispatches:
//
// 1. Count how many pairs of each tile have each digit.
// 2. For each digit, take the prefix sum of its counts over the tiles.
// 3. Scatter the pairs. Each goes after all pairs with a lower digit, and after the earlier ones with the same.
//
// No workgroup waits on another. Single-pass sorts do, and that can hang some GPUs.
#ifndef RADIX_SORT_GLSL
#define RADIX_SORT_GLSL
#include "common/dispatch.glsl"
#include "common/texel_loads.glsl"

layout(push_constant) uniform Push { SortPush push; };
layout(binding = BINDING_SORT_ARGUMENTS) readonly restrict buffer Arguments { SortArguments arguments; };
layout(binding = BINDING_PAIRS_IN) readonly restrict buffer PairsIn { uvec2 pairs_in[]; };  // key, value
layout(binding = BINDING_DIGIT_COUNTS) restrict buffer DigitCounts {
    uint digit_totals[SORT_DIGITS];
    // Digit by digit, a count for each tile. The second dispatch replaces each with the sum of those before it.
    uint digit_counts[];
};
PAIR_LOADER(pair_at, pairs_in, BINDING_PAIRS_IN)

#ifdef SERIAL
const uint TILE = SORT_SERIAL_TILE;
#else
const uint TILE = SORT_TILE;
#endif
// The pairs that each invocation has, where a workgroup shares a tile.
const uint PAIRS_EACH = TILE / WORKGROUP_SIZE;

uint digit_of(uint key) { return key >> push.shift & (SORT_DIGITS - 1); }
uint tile_count() { return divide_up(arguments.pairs, TILE); }
uint tile_end(uint tile) { return min((tile + 1) * TILE, arguments.pairs); }
uint count_index(uint digit, uint tile) { return digit * tile_count() + tile; }

#endif
