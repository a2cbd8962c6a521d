// One workgroup counts the digits of one tile.
#version 460
#include "algorithms/radix_sort.glsl"
#include "common/subgroup.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;

// The places past the end of the list go to the last entry, which is never read.
shared uint histogram[SORT_DIGITS + 1];

void main() {
    uint tile = workgroup_index(), lane = gl_LocalInvocationIndex;
    if (tile >= tile_count()) return;

    // All the loads are started before any is needed, so that their delays overlap.
    uint digits[PAIRS_EACH], end = tile_end(tile);
    [[unroll]] for (uint i = 0; i < PAIRS_EACH; i++) {
        uint index = tile * TILE + i * WORKGROUP_SIZE + lane;
        digits[i] = mix(SORT_DIGITS, digit_of(pair_at(min(index, end - 1)).x), index < end);
    }
    histogram[lane] = 0;
    barrier();

    // The upper bytes of keys are often all the same, and atomics on one word would take turns.
    [[unroll]] for (uint i = 0; i < PAIRS_EACH; i++) {
        if (!subgroupAllEqual(digits[i])) atomicAdd(histogram[digits[i]], 1);
        else if (SUBGROUP_LANE == 0) atomicAdd(histogram[digits[i]], SUBGROUP_SIZE);
    }
    barrier();
    digit_counts[count_index(lane, tile)] = histogram[lane];
}
