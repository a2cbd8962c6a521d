// Birth number `birth` of this step. The includer declares `census` and `state_out`.
#ifndef NEWBORN_GLSL
#define NEWBORN_GLSL
#include "flight.glsl"
#include "paged.glsl"

#define RANKS(name) deaths_##name
#define RANKS_SLOT SLOT_RANKS
#include "ranks.glsl"

layout(binding = SLOT_EVENTS_IN) readonly restrict buffer EventsIn { Event events_in[]; };

// Births go after the survivors while there is room, and then into the slots of this step's dead.
uint slot_for_birth(uint birth) {
    uint appended = census.jobs[JOB_BIRTHS].count - census.filled;
    if (birth < appended) return census.kept + birth;
    uvec2 found = deaths_find(birth - appended, divide_up(census.kept, 32));
    uint bits = deaths_word(found.x).x;
    for (uint i = 0; i < found.y; i++) bits &= bits - 1;
    return found.x * 32 + findLSB(bits);
}

// The part of the step that is left after the birth. Giving each its own moment keeps them from forming bands.
float time_after_birth(uint birth, uint slot) {
    if (HAS_PARENT) return events_in[birth / motion.births_per_event].remaining;
    precise float left = motion.dt - motion.burst_moment;
    if (POPULATION && slot < census.kept) {
        ON_PAGE(slot, left = -1 - state_out[page].items[at].age);
    } else if (!POPULATION && birth >= motion.burst) {
        // When some are dropped, the rest still spread over the whole step.
        uint born = census.jobs[JOB_BIRTHS].count - motion.burst;
        float thinning = born < motion.stream ? float(motion.stream) / float(born) : 1;
        left = motion.dt - (motion.stream_start + float(birth - motion.burst) * thinning * motion.stream_spacing);
    }
    return clamp(left, 0, motion.dt);
}

// The parabola through the emitter's three places in this step.
vec3 origin_at(float u) {
    return (2 * u - 1) * ((u - 1) * motion.origins[0].xyz + u * motion.origins[2].xyz)
        + 4 * u * (1 - u) * motion.origins[1].xyz;
}

Particle newborn(uint birth, float time_left, out uint tag) {
    uint id = census.first_id + birth;
    vec3 place = place_in_shape(id);
    vec3 heading = mat3(motion.aim) * random_direction(motion.cos_spread, id, FOR_SPREAD, FOR_BEARING);
    vec3 outward = mat3(motion.basis) * normalize_or(place, random_direction(-1, id, FOR_SHAPE_U, FOR_SHAPE_V));

    Particle particle;
    particle.position = origin_at(1 - time_left / max(motion.dt, 1e-20)) + mat3(motion.basis) * place;
    particle.position += motion.burst_shift.xyz * float(birth < motion.burst);
    particle.velocity = heading * random_in(motion.speed, id, FOR_SPEED);
    particle.velocity += outward * random_in(motion.radial, id, FOR_RADIAL);
    particle.age = 0;
    particle.id = id;
    tag = 0;
    if (HAS_PARENT) {
        Event event = events_in[birth / motion.births_per_event];
        particle.position += event.position;
        particle.velocity += event.velocity * motion.inherit_velocity;
        if (INHERITS_COLOR) tag = event.tag;
    }
    return particle;
}

#endif
