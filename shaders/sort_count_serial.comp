// The count for software drivers, where a barrier is dear and a scattered read is cheap: one invocation a tile.
#version 460
#include "sort.glsl"

layout(local_size_x = SORT_LANES) in;
layout(binding = SLOT_MARKS) writeonly restrict buffer Marks { uint counts[]; };

void main() {
    uint tile = group_index() * SORT_LANES + gl_LocalInvocationIndex;
    if (tile >= tile_count()) return;
    uint histogram[DIGITS];
    for (uint digit = 0; digit < DIGITS; digit++) histogram[digit] = 0;
    for (uint i = tile * SORT_TILE, end = tile_end(tile); i < end; i++) histogram[digit_of(list_in[i].x)]++;
    for (uint digit = 0; digit < DIGITS; digit++) counts[count_index(digit, tile)] = histogram[digit];
}
