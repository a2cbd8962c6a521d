// Works out each event that gives birth in this step, by flying its parent up to that moment again.
#version 460
#include "actors.glsl"
#include "tints.glsl"

#define RANKS(name) events_##name
#define RANKS_SLOT SLOT_EVENT_RANKS
#include "ranks.glsl"

layout(local_size_x = GROUP_SIZE) in;
layout(binding = SLOT_CHILD_CENSUS) readonly restrict buffer ChildCensus { Census child; };
layout(binding = SLOT_EVENTS_OUT) writeonly restrict buffer EventsOut { Event events_out[]; };

Flight fly_to_event(Actor actor, uint nth) {
    if (TRIGGER == TRIGGER_DEATH) return advance(actor.particle, actor.tag, actor.dt);
    if (TRIGGER == TRIGGER_IMPACT) return travel(actor.particle, actor.dt, actor.dt, nth + 1);
    float age = (float(path_events_by(actor.particle.age) + nth) + 0.5) / push.path_rate;
    return travel(actor.particle, actor.dt, clamp(age - actor.particle.age, 0, actor.dt), ANY_BOUNCES);
}

void main() {
    uint index = item_index();
    if (index >= divide_up(child.jobs[JOB_BIRTHS].count, push.births_per_event)) return;
    uvec2 found = events_find(index, min(census.jobs[JOB_ACTORS].count, 2 * max(motion.capacity, 1)));
    Actor actor = load_actor(found.x);
    Flight flight = fly_to_event(actor, found.y);

    uint tag = add_bounces(actor.tag, flight.bounces);
    vec3 color = appearance_of(actor.particle.id, tag, actor.particle.age + flight.time).color.rgb;
    events_out[index] = Event(world_position(flight.position), actor.dt - flight.time, world_velocity(flight.velocity),
        tag_for_color(color));
}
