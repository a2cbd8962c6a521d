// Decides how many particles are born in this step, and writes the arguments of the indirect dispatches that follow.
// The CPU therefore never has to wait for a count. `EmitterCounters` in `src/interface/simulation.rs` defines each one.
#version 460
#include "common/dispatch.glsl"
#include "particle/attributes.glsl"

layout(local_size_x = 1) in;
layout(binding = BINDING_DEATH_SCAN) readonly restrict buffer Deaths { uint deaths; };
layout(binding = BINDING_EVENT_SCAN) readonly restrict buffer Events { uint events; };
layout(binding = BINDING_COUNTERS) restrict buffer Counters { EmitterCounters counters; };
layout(binding = BINDING_NEAR_DISPATCH) writeonly restrict buffer NearDispatch { DispatchArguments near; };

// For an instanced emitter with no parent, `events` is the sum of what `count_instance_births.comp` has allowed.
uint births_wanted(uint room) {
    if (INSTANCED && !HAS_PARENT) return events;
    if (POPULATION) return motion.refills != 0 ? room : 0;
    if (HAS_PARENT) return min(events, 0x7fffffffu / max(motion.births_per_event, 1)) * motion.births_per_event;
    return motion.fired_births + motion.burst_births + motion.rate_births;
}

void main() {
    uint slots_before = counters.dispatches[DISPATCH_SLOTS].count;
    uint kept = min(slots_before - counters.holes, motion.capacity);
    uint room = motion.capacity - (kept - deaths);
    uint wanted = births_wanted(room);
    uint births = min(wanted, room);
    // Births go after the kept slots while there is room there. The rest take the slots of this step's dead.
    uint appended = min(births, motion.capacity - kept);

    counters.alive = kept - deaths + births;
    counters.kept = kept;
    counters.refilled = births - appended;
    counters.holes = deaths - counters.refilled;
    counters.deaths += deaths;
    // Each round of rebirths in the previous step used as many ids again as its births did.
    counters.first_id += counters.dispatches[DISPATCH_BIRTHS].count * (1 + counters.most_rebirths);
    counters.most_rebirths = 0;
    counters.dropped += min(wanted - births, ~counters.dropped);  // stops at the largest uint

    uint slots = kept + appended;
    counters.dispatches[DISPATCH_SLOTS] = dispatch_for(slots, WORKGROUP_SIZE);
    counters.dispatches[DISPATCH_SCAN_DEATHS] = dispatch_for(divide_up(slots - counters.holes, 32), SCAN_BLOCK);
    counters.dispatches[DISPATCH_BIRTHS] = dispatch_for(births, WORKGROUP_SIZE);
    counters.dispatches[DISPATCH_EVENT_SOURCES] = dispatch_for(slots_before + births, WORKGROUP_SIZE);
    counters.dispatches[DISPATCH_SCAN_EVENT_SOURCES] = dispatch_for(slots_before + births, SCAN_BLOCK);
    if (COLLIDER_COUNT > 0) near = DispatchArguments(uvec3(near_row_length(slots), 0, 1), 0);
    counters.trail_draw = uvec4(motion.trail_vertices, slots, 0, 0);
}
