// The scatter for software drivers: one invocation walks one tile in order.
#version 460
#define SERIAL
#include "algorithms/radix_sort.glsl"

layout(local_size_x = SORT_LANES) in;
layout(binding = BINDING_PAIRS_OUT) writeonly restrict buffer PairsOut { uvec2 pairs_out[]; };

void main() {
    uint tile = workgroup_index() * SORT_LANES + gl_LocalInvocationIndex, tiles = tile_count();
    if (tile >= tiles) return;
    uint next_place[SORT_DIGITS];
    for (uint digit = 0, index = tile, start = 0; digit < SORT_DIGITS; digit++, index += tiles) {
        next_place[digit] = start + digit_counts[index];
        start += digit_totals[digit];
    }
    for (uint i = tile * TILE, end = tile_end(tile); i < end; i++) {
        uvec2 pair = pair_at(i);
        pairs_out[next_place[digit_of(pair.x)]++] = pair;
    }
}
