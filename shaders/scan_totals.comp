// The second half of a prefix sum: one workgroup sums the blocks' totals.
#version 460
#include "group_scan.glsl"

layout(local_size_x = GROUP_SIZE) in;
layout(push_constant) uniform Push { ScanPush push; };
layout(binding = SLOT_JOBS) readonly restrict buffer Jobs { Work jobs[]; };
layout(binding = SLOT_RANKS) restrict buffer Ranks { uint total; uvec2 entries[]; };

void main() {
    uint blocks = min(divide_up(jobs[push.job].count, SCAN_BLOCK), entries.length() / (SCAN_BLOCK + 1));
    uint run = divide_up(blocks, GROUP_SIZE);
    uint first = gl_LocalInvocationIndex * run, end = min(first + run, blocks);

    uint sum = 0;
    for (uint block = first; block < end; block++) sum += entries[block * (SCAN_BLOCK + 1)].x;
    sum = group_scan(sum);
    for (uint block = first; block < end; block++) {
        entries[block * (SCAN_BLOCK + 1)].y = sum;
        sum += entries[block * (SCAN_BLOCK + 1)].x;
    }
    if (gl_LocalInvocationIndex == GROUP_SIZE - 1) total = sum;
}
