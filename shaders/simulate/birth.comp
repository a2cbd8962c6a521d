// Writes the particles that are born in this step. Each is advanced from its own moment of birth to the step's end.
#version 460
#include "common/dispatch.glsl"
#include "particle/state_out.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(binding = BINDING_COUNTERS) restrict buffer Counters { EmitterCounters counters; };
layout(binding = BINDING_TRAIL_OUT) writeonly restrict buffer TrailOut { vec4 trail_out[]; };

#include "simulate/new_particle.glsl"

void main() {
    uint birth = item_index();
    if (birth >= counters.dispatches[DISPATCH_BIRTHS].count) return;
    uint slot = slot_for_birth(birth);
    float time_left = time_after_birth(birth, slot);
    uint tag;
    Particle born = new_particle(birth, time_left, tag);

    Particle particle = born;
    advance(particle, tag, time_left);
    if (POPULATION && is_dead(particle)) {
        // A population must be complete after every step, so this particle starts its short life in the next step.
        particle = born;
        tag = 0;
        if (!LOCAL_SPACE) push_out(particle.position, particle.velocity);
    }
    if (is_dead(particle)) atomicAdd(counters.alive, ~0u);  // subtracts one
    SHOW_AS_WRITTEN(counters.alive);

    store_particle(slot, particle, tag);
    // Every point of the trail is set to the birthplace, which erases the trail of the slot's previous particle.
    for (uint i = 0; i < TRAIL_POINTS; i++) {
        trail_out[i * (trail_out.length() / TRAIL_POINTS) + slot] = vec4(born.position, 0);
    }
}
