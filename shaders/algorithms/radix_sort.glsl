// One round of a stable radix sort of (key, value) pairs, on eight bits of the key. The pairs are cut into tiles. A
// round counts each tile's digits, takes the prefix sum of the counts, and scatters the pairs to their places.
//
// No workgroup waits on another. Single-pass sorts do, and that can hang some GPUs.
#ifndef RADIX_SORT_GLSL
#define RADIX_SORT_GLSL
#include "common/dispatch.glsl"
#include "common/texel_loads.glsl"

layout(push_constant) uniform Push { SortPush push; };
layout(binding = BINDING_SORT_ARGUMENTS) readonly restrict buffer Arguments { SortArguments arguments; };
layout(binding = BINDING_PAIRS_IN) readonly restrict buffer PairsIn { uvec2 pairs_in[]; };  // key, value
PAIR_LOADER(pair_at, pairs_in, BINDING_PAIRS_IN)

uint digit_of(uint key) { return key >> push.shift & (SORT_DIGITS - 1); }
uint tile_count() { return arguments.dispatches[SORT_TILES].count; }
uint tile_end(uint tile) { return min((tile + 1) * SORT_TILE, arguments.pairs); }

// Counts are stored digit by digit, so that their prefix sum is where each tile's run of each digit goes.
uint count_index(uint digit, uint tile) { return digit * tile_count() + tile; }

#endif
