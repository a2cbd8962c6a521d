// One workgroup counts the digits of one tile.
#version 460
#include "sort.glsl"

layout(local_size_x = DIGITS) in;
layout(binding = SLOT_MARKS) writeonly restrict buffer Marks { uint counts[]; };

shared uint histogram[DIGITS];

void main() {
    uint tile = group_index(), lane = gl_LocalInvocationIndex;
    if (tile >= tile_count()) return;
    histogram[lane] = 0;
    barrier();
    for (uint i = tile * SORT_TILE + lane; i < tile_end(tile); i += DIGITS) {
        atomicAdd(histogram[digit_of(list_in[i].x)], 1);
    }
    barrier();
    counts[count_index(lane, tile)] = histogram[lane];
}
