// A prefix sum across one workgroup.
#ifndef SCAN_WORKGROUP_GLSL
#define SCAN_WORKGROUP_GLSL
#include "common/subgroup.glsl"

struct WorkgroupScan {
    uint before;  // the sum of the values of all invocations with a lower `local_index`
    uint total;
};

#ifdef SUBGROUPS

shared uint subgroup_sums[WORKGROUP_SIZE];

// Every invocation must call it. Each subgroup sums its own values, and then the sums of the others.
WorkgroupScan workgroup_scan(uint value) {
    uint in_subgroup = subgroupExclusiveAdd(value);
    if (SUBGROUP_LANE == SUBGROUP_SIZE - 1) subgroup_sums[SUBGROUP_ID] = in_subgroup + value;
    barrier();
    uvec2 sums = uvec2(0);
    for (uint other = SUBGROUP_LANE; other < gl_NumSubgroups; other += SUBGROUP_SIZE) {
        sums += subgroup_sums[other] * uvec2(other < SUBGROUP_ID, 1);
    }
    // The next call may then write the sums again.
    barrier();
    sums = subgroupAdd(sums);
    return WorkgroupScan(sums.x + in_subgroup, sums.y);
}

#else

shared uint partial_sums[2][WORKGROUP_SIZE];

// The same through shared memory alone. Each round adds the sum that lies twice as far back as the last.
WorkgroupScan workgroup_scan(uint value) {
    uint lane = local_index(), sum = value, side = 0;
    [[unroll]] for (uint reach = 1; reach < WORKGROUP_SIZE; reach *= 2) {
        partial_sums[side][lane] = sum;
        barrier();
        if (lane >= reach) sum += partial_sums[side][lane - reach];
        side ^= 1;
    }
    if (lane == WORKGROUP_SIZE - 1) partial_sums[side][0] = sum;
    barrier();
    uint total = partial_sums[side][0];
    barrier();
    return WorkgroupScan(sum - value, total);
}

#endif
#endif
