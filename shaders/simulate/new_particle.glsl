// The slot, moment and initial state of each of this step's births, by its number `birth`.
// The file that includes this must first declare `counters` and `state_out`.
#ifndef NEW_PARTICLE_GLSL
#define NEW_PARTICLE_GLSL
#include "common/paged.glsl"
#include "simulate/integration.glsl"

#define SCAN(name) deaths_##name
#define SCAN_BINDING BINDING_DEATH_SCAN
#include "algorithms/scan_output.glsl"

layout(binding = BINDING_EVENTS_IN) readonly restrict buffer EventsIn { ParticleEvent events_in[]; };

// Births go after the survivors while there is room, and then into the slots of this step's dead.
uint slot_for_birth(uint birth) {
    uint appended = counters.dispatches[DISPATCH_BIRTHS].count - counters.refilled;
    if (birth < appended) return counters.kept + birth;
    uvec2 found = deaths_find(birth - appended, divide_up(counters.kept, 32));
    uint bits = deaths_word(found.x).x;
    for (uint i = 0; i < found.y; i++) bits &= bits - 1;
    return found.x * 32 + findLSB(bits);
}

// The seconds from the birth to the end of the step. Each birth has its own moment, or particles would form bands.
float time_after_birth(uint birth, uint slot) {
    if (HAS_PARENT) return events_in[birth / motion.births_per_event].remaining;
    precise float left = motion.dt - motion.burst_moment;
    if (POPULATION && slot < counters.kept) {
        // It is reborn at the moment of its death, which `after_movement` has stored in place of its age.
        ON_PAGE(slot, left = -1 - state_out[page].items[at].age);
    } else if (!POPULATION && birth >= motion.burst) {
        // When births are dropped for lack of room, the remaining ones are spread over the whole step.
        uint born = counters.dispatches[DISPATCH_BIRTHS].count - motion.burst;
        float thinning = born < motion.rate_births ? float(motion.rate_births) / float(born) : 1;
        left = motion.dt - (motion.rate_start + float(birth - motion.burst) * thinning * motion.rate_spacing);
    }
    return clamp(left, 0, motion.dt);
}

// The emitter's position at fraction `u` of the step, interpolated from its positions at the start, middle and end.
vec3 origin_at(float u) {
    return (2 * u - 1) * ((u - 1) * motion.origins[0].xyz + u * motion.origins[2].xyz)
        + 4 * u * (1 - u) * motion.origins[1].xyz;
}

Particle new_particle(uint birth, float time_left, out uint tag) {
    uint id = counters.first_id + birth;
    vec3 place = place_in_shape(id);
    vec3 heading = mat3(motion.velocity_basis) * random_direction(motion.cos_spread, id, RANDOM_SPREAD, RANDOM_BEARING);
    vec3 any_direction = random_direction(-1, id, RANDOM_SHAPE_U, RANDOM_SHAPE_V);
    vec3 outward = mat3(motion.shape_basis) * normalize_or(place, any_direction);

    Particle particle;
    particle.position = origin_at(1 - time_left / max(motion.dt, 1e-20)) + mat3(motion.shape_basis) * place;
    particle.position += motion.burst_shift.xyz * float(birth < motion.burst);
    particle.velocity = heading * random_in(motion.speed, id, RANDOM_SPEED);
    particle.velocity += outward * random_in(motion.radial, id, RANDOM_RADIAL);
    particle.age = 0;
    particle.id = id;
    tag = 0;
    if (HAS_PARENT) {
        ParticleEvent event = events_in[birth / motion.births_per_event];
        particle.position += event.position;
        particle.velocity += event.velocity * motion.inherit_velocity;
        if (INHERITS_COLOR) tag = event.tag;
    }
    return particle;
}

#endif
