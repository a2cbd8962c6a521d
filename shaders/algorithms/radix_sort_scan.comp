// One workgroup takes the prefix sum of one digit's counts.
#version 460
#include "algorithms/radix_sort.glsl"
#include "algorithms/scan_workgroup.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;

// The counts that an invocation has at a time.
const uint RUN = 4;

void main() {
    uint digit = workgroup_index(), tiles = tile_count(), earlier = 0;
    for (uint start = 0; start < tiles; start += RUN * WORKGROUP_SIZE) {
        uint first = start + RUN * local_index(), counts[RUN], sum = 0;
        [[unroll]] for (uint i = 0; i < RUN; i++) {
            counts[i] = first + i < tiles ? digit_counts[count_index(digit, first + i)] : 0;
            sum += counts[i];
        }
        WorkgroupScan scan = workgroup_scan(sum);
        sum = earlier + scan.before;
        [[unroll]] for (uint i = 0; i < RUN; i++) {
            if (first + i < tiles) digit_counts[count_index(digit, first + i)] = sum;
            sum += counts[i];
        }
        earlier += scan.total;
    }
    if (local_index() == 0) digit_totals[digit] = earlier;
}
