// Replays a step for a sub-emitter. Recording events as they happen would need an atomic counter, whose order
// differs from run to run; counting them, summing and replaying gives each a fixed place.
#ifndef ACTORS_GLSL
#define ACTORS_GLSL
#include "dispatch.glsl"
#include "state_in.glsl"

layout(push_constant) uniform Push { EventPush push; };
layout(binding = SLOT_CENSUS) readonly restrict buffer CensusBlock { Census census; };
layout(binding = SLOT_STATE_OUT) readonly restrict buffer StateOut { Particle items[]; } state_out[PAGES];

#include "newborn.glsl"

// A particle at the start of its part of the step, and how long that part is.
struct Actor {
    Particle particle;
    uint tag;
    float dt;
    bool is_newborn;
};

Actor load_actor(uint index) {
    Actor actor;
    uint slots_before = census.jobs[JOB_ACTORS].count - census.jobs[JOB_BIRTHS].count;
    actor.is_newborn = index >= slots_before;
    if (actor.is_newborn) {
        uint birth = index - slots_before;
        actor.dt = time_after_birth(birth, slot_for_birth(birth));
        actor.particle = newborn(birth, actor.dt, actor.tag);
    } else {
        actor = Actor(load_particle(index), load_tag(index), motion.dt, false);
        kick(actor.particle);
    }
    return actor;
}

// Path event k comes at the age (k + 1/2) / rate. A step often ends right on one, so every use must round alike.
uint path_events_by(float age) {
    precise float events = age * push.path_rate + 0.5;
    return uint(min(events, 4e9));
}

#endif
