// The scatter for software drivers: one invocation walks one tile in order.
#version 460
#include "algorithms/radix_sort.glsl"

#define SCAN(name) counts_##name
#define SCAN_BINDING BINDING_SCAN_OUTPUT
#include "algorithms/scan_output.glsl"

layout(local_size_x = SORT_LANES) in;
layout(binding = BINDING_PAIRS_OUT) writeonly restrict buffer PairsOut { uvec2 pairs_out[]; };

void main() {
    uint tile = workgroup_index() * SORT_LANES + gl_LocalInvocationIndex;
    if (tile >= tile_count()) return;
    uint next_place[SORT_DIGITS];
    for (uint digit = 0; digit < SORT_DIGITS; digit++) next_place[digit] = counts_word(count_index(digit, tile)).y;
    for (uint i = tile * SORT_TILE, end = tile_end(tile); i < end; i++) {
        uvec2 pair = pair_at(i);
        pairs_out[next_place[digit_of(pair.x)]++] = pair;
    }
}
