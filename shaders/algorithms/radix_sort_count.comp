// One workgroup counts the digits of one tile.
#version 460
#include "algorithms/radix_sort.glsl"

layout(local_size_x = SORT_DIGITS) in;
layout(binding = BINDING_SCAN_INPUT) writeonly restrict buffer ScanInput { uint counts[]; };

shared uint histogram[SORT_DIGITS];

void main() {
    uint tile = workgroup_index(), lane = gl_LocalInvocationIndex;
    if (tile >= tile_count()) return;
    histogram[lane] = 0;
    barrier();
    for (uint i = tile * SORT_TILE + lane; i < tile_end(tile); i += SORT_DIGITS) {
        atomicAdd(histogram[digit_of(pair_at(i).x)], 1);
    }
    barrier();
    counts[count_index(lane, tile)] = histogram[lane];
}
