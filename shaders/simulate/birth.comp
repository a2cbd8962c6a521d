// Writes the particles that are born in this step. Each is advanced from its own moment of birth to the step's end.
#version 460
#include "common/dispatch.glsl"
#include "particle/state_out.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(binding = BINDING_COUNTERS) restrict buffer Counters { EmitterCounters counters; };
layout(binding = BINDING_INSTANCE_COUNTS) restrict buffer Counts { InstanceCounts counts[]; };
layout(binding = BINDING_TRAIL_OUT) writeonly restrict buffer TrailOut { vec4 trail_out[]; };

#include "simulate/new_particle.glsl"

void main() {
    uint index = item_index();
    if (index >= counters.dispatches[DISPATCH_BIRTHS].count) return;
    uint slot = slot_for_birth(index);
    Birth birth = birth_at(index, slot);

    Particle born = particle_of(vec3(0), 0, vec3(0), 0), particle = born;
    vec4 newest_point = vec4(0);
    for (bool lives_again = true; lives_again;) {
        born = new_particle(birth);
        particle = born;
        bool failed_at_birth = has_failed;
        Movement movement = advance(particle, birth.time_left);
        newest_point = mix(vec4(born.position, 0), corner_point(movement, 0), bvec4(movement.bounces > 0));
        if (is_dead(born)) {
            particle = born;
            has_failed = failed_at_birth;
        }
        if (!REBORN_IN_STEP) break;
        lives_again = is_reborn(birth, born, particle, movement);
    }

    if (REBORN_IN_STEP && birth.rebirths > 0) atomicMax(counters.most_rebirths, birth.rebirths);
    if (REBORN_IN_STEP && birth.rebirths == MAX_REBIRTHS) atomicAdd(counters.dropped, 1);
    if (has_failed) atomicAdd(counters.failed, 1);
    if (is_dead(particle)) atomicAdd(counters.alive, ~0u);  // subtracts one
    // An instance counts even a particle that has died already, until the next update marks it.
    if (INSTANCED) atomicAdd(counts[instance_index].alive, 1);
    SHOW_AS_WRITTEN(counters.alive = counts[0].alive);

    store_particle(slot, particle);
    // The trail's other points are set to the birthplace, which erases the trail of the slot's previous particle.
    for (uint i = 0; i < TRAIL_POINTS; i++) {
        trail_out[i * (trail_out.length() / TRAIL_POINTS) + slot] = i == 0 ? newest_point : vec4(born.position, 0);
    }
}
