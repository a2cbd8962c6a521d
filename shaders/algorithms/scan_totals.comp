// The second half of a prefix sum: one workgroup sums the blocks' totals.
#version 460
#include "algorithms/scan_workgroup.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(push_constant) uniform Push { ScanPush push; };
layout(binding = BINDING_DISPATCHES) readonly restrict buffer Dispatches { DispatchArguments dispatches[]; };
layout(binding = BINDING_SCAN_OUTPUT) restrict buffer ScanOutput { uint total; uvec2 entries[]; };

void main() {
    uint blocks = min(divide_up(dispatches[push.dispatch].count, SCAN_BLOCK), entries.length() / (SCAN_BLOCK + 1));
    uint run = divide_up(blocks, WORKGROUP_SIZE);
    uint first = local_index() * run, end = min(first + run, blocks);

    uint sum = 0;
    for (uint block = first; block < end; block++) sum += entries[block * (SCAN_BLOCK + 1)].x;
    WorkgroupScan scan = workgroup_scan(sum);
    sum = scan.before;
    for (uint block = first; block < end; block++) {
        entries[block * (SCAN_BLOCK + 1)].y = sum;
        sum += entries[block * (SCAN_BLOCK + 1)].x;
    }
    if (local_index() == 0) total = scan.total;
}
