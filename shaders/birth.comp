// Writes this step's newborn, each already moved on from its own moment of birth to the end of the step.
#version 460
#include "dispatch.glsl"
#include "state_out.glsl"

layout(local_size_x = GROUP_SIZE) in;
layout(binding = SLOT_CENSUS) restrict buffer CensusBlock { Census census; };
layout(binding = SLOT_TRAIL_OUT) writeonly restrict buffer TrailOut { vec4 trail_out[]; };

#include "newborn.glsl"

void main() {
    uint birth = item_index();
    if (birth >= census.jobs[JOB_BIRTHS].count) return;
    uint slot = slot_for_birth(birth);
    float time_left = time_after_birth(birth, slot);
    uint tag;
    Particle born = newborn(birth, time_left, tag);

    Particle particle = born;
    advance(particle, tag, time_left);
    if (is_dead(particle)) {
        if (POPULATION) {
            // A population is whole after every step, so this one waits to live its short life in the next.
            particle = born;
            tag = 0;
            if (!LOCAL_SPACE) settle(particle.position, particle.velocity);
        } else {
            atomicAdd(census.alive, ~0u);
            SHOW_AS_WRITTEN(census.alive);
        }
    }

    store_particle(slot, particle, tag);
    // The whole trail starts at the birthplace, so nothing is left of the slot's last owner.
    for (uint i = 0; i < TRAIL_POINTS; i++) {
        trail_out[i * (trail_out.length() / TRAIL_POINTS) + slot] = vec4(born.position, 0);
    }
}
