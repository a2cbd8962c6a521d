// Dispatches of any size. Past MAX_GROUPS, the groups are folded into rows.
#ifndef DISPATCH_GLSL
#define DISPATCH_GLSL
#include "common.glsl"

uint group_index() { return gl_WorkGroupID.y * gl_NumWorkGroups.x + gl_WorkGroupID.x; }
uint item_index() { return group_index() * GROUP_SIZE + gl_LocalInvocationIndex; }

// For kernels whose spare invocations repeat the last item and skip only its stores. Lavapipe loads a uniform once
// for all lanes only outside any branch, so an early return would cost it several times over. GPUs do not mind.
uint clamped_index(uint count) { return min(item_index(), count - 1); }

// The dispatch of `collide.comp` grows by rows of this many groups, so that one atomic can size it.
uint near_row_length(uint slots) { return slots / (GROUP_SIZE * MAX_GROUPS) + 1; }

Work work_for(uint count, uint per_group) {
    uint groups = divide_up(count, per_group);
    uint rows = max(divide_up(groups, MAX_GROUPS), 1);
    return Work(uvec3(divide_up(groups, rows), rows, 1), count);
}

#endif
