// The scatter for software drivers: one invocation walks one tile in order.
#version 460
#include "sort.glsl"

#define RANKS(name) counts_##name
#define RANKS_SLOT SLOT_RANKS
#include "ranks.glsl"

layout(local_size_x = SORT_LANES) in;
layout(binding = SLOT_LIST_OUT) writeonly restrict buffer ListOut { uvec2 list_out[]; };

void main() {
    uint tile = group_index() * SORT_LANES + gl_LocalInvocationIndex;
    if (tile >= tile_count()) return;
    uint next_place[DIGITS];
    for (uint digit = 0; digit < DIGITS; digit++) next_place[digit] = counts_word(count_index(digit, tile)).y;
    for (uint i = tile * SORT_TILE, end = tile_end(tile); i < end; i++) {
        uvec2 pair = list_in[i];
        list_out[next_place[digit_of(pair.x)]++] = pair;
    }
}
