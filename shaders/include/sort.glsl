// One 8-bit pass of a stable radix sort: count each tile's digits, sum the counts, scatter.
// No workgroup waits on another, which single-pass sorts do and which can hang some GPUs.
#ifndef SORT_GLSL
#define SORT_GLSL
#include "dispatch.glsl"

const uint DIGITS = 256;

layout(push_constant) uniform Push { SortPush push; };
layout(binding = SLOT_TALLY) readonly restrict buffer TallyBlock { Tally tally; };
layout(binding = SLOT_LIST_IN) readonly restrict buffer ListIn { uvec2 list_in[]; };  // key, slot

uint digit_of(uint key) { return key >> push.shift & (DIGITS - 1); }
uint tile_count() { return tally.jobs[SORT_TILES].count; }
uint tile_end(uint tile) { return min((tile + 1) * SORT_TILE, tally.visible); }

// Counts are stored digit by digit, so that their prefix sum is where each tile's run of each digit goes.
uint count_index(uint digit, uint tile) { return digit * tile_count() + tile; }

#endif
