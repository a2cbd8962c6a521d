// The count for software drivers: one invocation for each tile. There, `barrier()` is slow and scattered reads are not.
#version 460
#define SERIAL
#include "algorithms/radix_sort.glsl"

layout(local_size_x = SORT_LANES) in;

void main() {
    uint tile = workgroup_index() * SORT_LANES + gl_LocalInvocationIndex;
    if (tile >= tile_count()) return;
    uint histogram[SORT_DIGITS];
    for (uint digit = 0; digit < SORT_DIGITS; digit++) histogram[digit] = 0;
    for (uint i = tile * TILE, end = tile_end(tile); i < end; i++) histogram[digit_of(pair_at(i).x)]++;
    for (uint digit = 0, index = tile, tiles = tile_count(); digit < SORT_DIGITS; digit++, index += tiles) {
        digit_counts[index] = histogram[digit];
    }
}
