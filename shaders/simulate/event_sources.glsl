// The particles whose events a sub-emitter follows: the parent's slots before this step, then its births.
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
layout(binding = BINDING_STATE_OUT) readonly restrict buffer StateOut { Particle items[]; } state_out[PAGES];

#include "simulate/new_particle.glsl"

// A particle at the start of its part of the step, and how long that part is.
struct EventSource {
    Particle particle;
    uint tag;
    float dt;
    bool is_newborn;
};

EventSource load_event_source(uint index) {
    EventSource source;
    uint slots_before = counters.dispatches[DISPATCH_EVENT_SOURCES].count - counters.dispatches[DISPATCH_BIRTHS].count;
    source.is_newborn = index >= slots_before;
    if (source.is_newborn) {
        uint birth = index - slots_before;
        source.dt = time_after_birth(birth, slot_for_birth(birth));
        source.particle = new_particle(birth, source.dt, source.tag);
    } else {
        source = EventSource(load_particle(index), load_tag(index), motion.dt, false);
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

#endif
