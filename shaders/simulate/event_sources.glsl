// The particles whose events a sub-emitter or the host follows: the parent's slots before this step, then its births.
//
// Recording events as they happen would need an atomic counter, whose order differs from run to run. Instead one
// kernel repeats the step to count each source's events, a prefix sum gives every event a fixed index, and a second
// kernel repeats the step to write them.
#ifndef EVENT_SOURCES_GLSL
#define EVENT_SOURCES_GLSL
#include "common/dispatch.glsl"
#include "particle/state_in.glsl"

layout(push_constant) uniform Push { EventPush push; };
layout(binding = BINDING_COUNTERS) readonly restrict buffer Counters { EmitterCounters counters; };
layout(binding = BINDING_INSTANCE_COUNTS) readonly restrict buffer Counts { InstanceCounts counts[]; };
layout(binding = BINDING_STATE_OUT) readonly restrict buffer StateOut { Block blocks[]; } state_out[PAGES];

#include "simulate/new_particle.glsl"

// A particle at the start of its part of the step, and how long that part is.
struct EventSource {
    Particle particle;
    float dt;
    bool is_newborn;
    Birth birth;  // if it is newborn
};

EventSource newborn_source(Birth birth) {
    return EventSource(new_particle(birth), birth.time_left, true, birth);
}

EventSource load_event_source(uint index) {
    uint slots_before = counters.dispatches[DISPATCH_EVENT_SOURCES].count - counters.dispatches[DISPATCH_BIRTHS].count;
    EventSource source;
    if (index >= slots_before) {
        source = newborn_source(birth_at(index - slots_before, slot_for_birth(index - slots_before)));
    } else {
        source = EventSource(load_particle(index), motion.dt, false, Birth(0, 0, 0));
        enter_instance(instance_of(source.particle.id));
        if (is_gone() || is_frozen()) source.particle.age = -1;
        load_interaction(index);
        scatter(source.particle);
    }
    return source;
}

// The number of path events up to `age`. Event k comes at the age (k + 1/2) / rate. A step often ends exactly on one,
// so `precise` makes every caller round the same way.
uint path_events_by(float age) {
    precise float events = age * push.path_rate + 0.5;
    return uint(min(events, 4e9));
}

// The events of one life in this step. If it is a short life in a population, `lives_again` is set and `source` becomes
// the next life.
uint count_events_of_life(inout EventSource source, out bool lives_again) {
    Particle before = source.particle, after = before;
    Movement movement = advance(after, source.dt);
    lives_again = source.is_newborn && is_reborn(source.birth, before, after, movement);
    if (POPULATION && lives_again) source = newborn_source(source.birth);

    if (is_dead(before)) return 0;
    if (TRIGGER == TRIGGER_DEATH) return uint(is_dead(after));
    if (TRIGGER == TRIGGER_IMPACT) return movement.bounces;
    return path_events_by(is_dead(after) ? before.age + movement.time : after.age) - path_events_by(before.age);
}

#endif
