// Counts the events that each of a parent's particles had in this step.
#version 460
#include "actors.glsl"

layout(local_size_x = GROUP_SIZE) in;
layout(binding = SLOT_MARKS) writeonly restrict buffer Marks { uint counts[]; };

uint count_events(Actor actor) {
    if (is_dead(actor.particle)) return 0;
    float age = actor.particle.age;
    Flight flight = advance(actor.particle, actor.tag, actor.dt);
    bool dies = is_dead(actor.particle);
    // The birth kernel holds this one back until the next step.
    if (POPULATION && actor.is_newborn && dies) return 0;
    if (TRIGGER == TRIGGER_DEATH) return uint(dies);
    if (TRIGGER == TRIGGER_IMPACT) return flight.bounces;
    return path_events_by(age + flight.time) - path_events_by(age);
}

void main() {
    uint index = item_index();
    // The buffer holds twice the capacity, which falls short only in the step that shrinks it. The rest are being cut.
    if (index < min(census.jobs[JOB_ACTORS].count, counts.length())) counts[index] = count_events(load_actor(index));
}
