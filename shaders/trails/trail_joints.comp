// Writes the joints of trails that are sorted with the sprites. Each invocation has one joint.
#version 460
#include "common/dispatch.glsl"
#include "strips/store_joint.glsl"
#include "trails/trail_joint.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(binding = BINDING_COUNTERS) readonly restrict buffer Counters { EmitterCounters counters; };

void main() {
    uint pieces = TRAIL_POINTS * TRAIL_SUBDIVISIONS;
    uint joints = min(counters.dispatches[DISPATCH_SLOTS].count, heads.length()) * (pieces + 1);
    if (workgroup_index() * WORKGROUP_SIZE >= joints) return;
    uint slot = clamped_index(joints) / (pieces + 1), piece = clamped_index(joints) % (pieces + 1);
    bool is_past_end;
    Joint joint = trail_joint(slot, int(piece), is_past_end);
    store_joint(item_index(), joint, item_index() < joints && is_drawn(heads[slot]), piece < pieces && !is_past_end);
}
