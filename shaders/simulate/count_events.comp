// Counts the events that each of a parent's particles had in this step.
#version 460
#define UNROLL_COLLIDERS
#include "simulate/event_sources.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(binding = BINDING_EVENT_COUNTS) writeonly restrict buffer EventCounts { uint event_counts[]; };

uint count_events(EventSource source) {
    uint count = 0;
    for (bool lives_again = true; lives_again;) {
        count += count_events_of_life(source, lives_again);
        if (!POPULATION) break;
    }
    return count;
}

void main() {
    uint index = item_index();
    // The buffer holds two counts for each slot. That is too few only in a step that shrinks the emitter, and then
    // the sources past its end are particles that are being removed.
    uint sources = min(counters.dispatches[DISPATCH_EVENT_SOURCES].count, event_counts.length());
    if (index < sources) event_counts[index] = count_events(load_event_source(index));
}
