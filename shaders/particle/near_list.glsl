// The list of the particles that are near a collider. A kernel leaves those to a second dispatch, so that the slow case
// neither stalls the other invocations of its subgroup, nor takes registers from the fast one.
//
// The order of the list differs from run to run. Results do not, because each listed particle is handled on its own.
#ifndef NEAR_LIST_GLSL
#define NEAR_LIST_GLSL
#include "common/combined_atomics.glsl"

// `DispatchArguments` as four separate words, because Metal has no atomics on a component of a vector. It starts with
// `columns` from `near_row_length`, and no rows.
layout(binding = BINDING_NEAR_DISPATCH) restrict buffer NearDispatch { uint columns, rows, layers, count; } near;
layout(binding = BINDING_NEAR_LIST) restrict buffer NearList { uint near_list[]; };

// Gives each invocation that `is_near` an entry of the list, and makes the dispatch large enough to cover it. The whole
// workgroup must call it.
uint take_near_entry(bool is_near) {
    uint entry = 0;
    TAKE_PLACE(near.count, is_near, entry);
    if (is_near && entry % WORKGROUP_SIZE == 0) atomicMax(near.rows, entry / (WORKGROUP_SIZE * near.columns) + 1);
    SHOW_AS_WRITTEN(near.count);
    return entry;
}

#endif
