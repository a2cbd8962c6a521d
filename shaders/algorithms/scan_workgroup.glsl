// A prefix sum across one workgroup. It uses shared memory alone, so it assumes nothing about subgroups.
#ifndef SCAN_WORKGROUP_GLSL
#define SCAN_WORKGROUP_GLSL
#include "common/prelude.glsl"

shared uint partial_sums[2][WORKGROUP_SIZE];

// The sum of the values of all earlier invocations. Every invocation must call it, once.
uint workgroup_scan(uint value) {
    uint lane = gl_LocalInvocationIndex, sum = value, side = 0;
    [[unroll]] for (uint reach = 1; reach < WORKGROUP_SIZE; reach *= 2) {
        partial_sums[side][lane] = sum;
        barrier();
        if (lane >= reach) sum += partial_sums[side][lane - reach];
        side ^= 1;
    }
    return sum - value;
}

#endif
