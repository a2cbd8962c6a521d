// Dispatches of any size. More than MAX_WORKGROUPS workgroups are spread over rows, along Y.
#ifndef DISPATCH_GLSL
#define DISPATCH_GLSL
#include "common/prelude.glsl"

uint workgroup_index() { return gl_WorkGroupID.y * gl_NumWorkGroups.x + gl_WorkGroupID.x; }
uint item_index() { return workgroup_index() * WORKGROUP_SIZE + gl_LocalInvocationIndex; }

// Gives the invocations past `count` the last item. They repeat its work and skip only the stores, so the kernel needs
// no early return. Lavapipe loads a uniform once for all lanes only outside a branch, and would be several times
// slower with one. It costs a GPU nothing.
uint clamped_index(uint count) { return min(item_index(), count - 1); }

// The workgroups in each row of a dispatch over `near_list.glsl`. The length is fixed in advance, so one atomic on the
// number of rows can size the dispatch.
uint near_row_length(uint slots) { return slots / (WORKGROUP_SIZE * MAX_WORKGROUPS) + 1; }

DispatchArguments dispatch_for(uint count, uint per_workgroup) {
    uint workgroups = divide_up(count, per_workgroup);
    uint rows = max(divide_up(workgroups, MAX_WORKGROUPS), 1);
    return DispatchArguments(uvec3(divide_up(workgroups, rows), rows, 1), count);
}

#endif
