// Counts the events that each of a parent's particles had in this step.
#version 460
#include "simulate/event_sources.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(binding = BINDING_EVENT_COUNTS) writeonly restrict buffer EventCounts { uint counts[]; };

uint count_events(EventSource source) {
    if (is_dead(source.particle)) return 0;
    float age = source.particle.age;
    Movement movement = advance(source.particle, source.tag, source.dt);
    bool dies = is_dead(source.particle);
    // `birth.comp` delays this particle's life, and so its events, until the next step.
    if (POPULATION && source.is_newborn && dies) return 0;
    if (TRIGGER == TRIGGER_DEATH) return uint(dies);
    if (TRIGGER == TRIGGER_IMPACT) return movement.bounces;
    return path_events_by(age + movement.time) - path_events_by(age);
}

void main() {
    uint index = item_index();
    // The buffer holds two counts for each slot. That is too few only in a step that shrinks the emitter, and then
    // the sources past its end are particles that are being removed.
    uint sources = min(counters.dispatches[DISPATCH_EVENT_SOURCES].count, counts.length());
    if (index < sources) counts[index] = count_events(load_event_source(index));
}
