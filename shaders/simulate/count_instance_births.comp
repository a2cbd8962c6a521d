// Decides how many particles each instance bears in this step. None may have more alive than the emitter's capacity,
// so none can take another's room. A prefix sum of the results then numbers the births of them all.
#version 460
#include "common/dispatch.glsl"
#include "particle/instance.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(binding = BINDING_COUNTERS) restrict buffer Counters { EmitterCounters counters; };
layout(binding = BINDING_INSTANCE_COUNTS) restrict buffer Counts { InstanceCounts counts[]; };
layout(binding = BINDING_SCAN_INPUT) writeonly restrict buffer Births { uint births_out[]; };

void main() {
    if (item_index() >= counts.length()) return;
    enter_instance(item_index());
    InstanceCounts before = counts[instance_index];
    uint wanted = instance.fired_births + instance.burst_births + instance.rate_births;
    uint births = min(wanted, motion.instance_capacity - min(before.alive, motion.instance_capacity));

    counts[instance_index].first_id = is_gone() ? 0 : before.first_id + before.births;
    counts[instance_index].births = births;
    births_out[instance_index] = births;

    // A population always asks for all its members, so what it does not get is no loss.
    uint dropped = (wanted - births) * (1 - motion.refills);
    // The sum stops at the largest uint.
    if (dropped > 0 && atomicAdd(counters.dropped, dropped) > ~dropped) atomicMax(counters.dropped, ~0u);
    SHOW_AS_WRITTEN(counters.dropped);
}
