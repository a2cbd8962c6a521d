// The prefix sum for software drivers: one invocation for each digit.
#version 460
#define SERIAL
#include "algorithms/radix_sort.glsl"

layout(local_size_x = SORT_LANES) in;

void main() {
    uint digit = gl_GlobalInvocationID.x, sum = 0;
    for (uint index = count_index(digit, 0), end = index + tile_count(); index < end; index++) {
        uint count = digit_counts[index];
        digit_counts[index] = sum;
        sum += count;
    }
    digit_totals[digit] = sum;
}
