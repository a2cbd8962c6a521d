// The slot, moment and initial state of each of this step's births.
// The file that includes this must first declare `counters` and `state_out`.
#ifndef NEW_PARTICLE_GLSL
#define NEW_PARTICLE_GLSL
#include "common/paged.glsl"
#include "simulate/deaths.glsl"
#include "simulate/emitter_travel.glsl"
#include "simulate/integration.glsl"

layout(binding = BINDING_EVENTS_IN) readonly restrict buffer EventsIn { ParticleEvent events_in[]; };

struct Birth {
    uint index;       // among this step's births
    uint rebirths;    // the lives that it has already had in this step, as a member of a population
    float time_left;  // the seconds from it to the end of the step
};

// Births go after the survivors while there is room, and then into the slots of this step's dead.
uint slot_for_birth(uint index) {
    uint appended = counters.dispatches[DISPATCH_BIRTHS].count - counters.refilled;
    if (index < appended) return counters.kept + index;
    return slot_of_death(index - appended, counters.kept);
}

// The moment of a scheduled birth. They are numbered as those that a program fired, then bursts, then the rate's.
float scheduled_moment(uint index) {
    if (index < motion.fired_births) return 0;
    index -= motion.fired_births;
    uint burst = index / motion.burst_size;
    if (index < motion.burst_births) return motion.burst_start + float(burst) * motion.burst_spacing;
    index -= motion.burst_births;
    // When births are dropped for lack of room, the remaining ones are spread over the whole step.
    uint born = counters.dispatches[DISPATCH_BIRTHS].count - motion.fired_births - motion.burst_births;
    float thinning = born < motion.rate_births ? float(motion.rate_births) / float(born) : 1;
    return motion.rate_start + float(index) * thinning * motion.rate_spacing;
}

// Each birth has its own moment, or particles would form bands.
Birth birth_at(uint index, uint slot) {
    if (HAS_PARENT) return Birth(index, 0, events_in[index / motion.births_per_event].remaining);
    precise float left = motion.dt - (POPULATION ? motion.births_open : scheduled_moment(index));
    if (POPULATION && slot < counters.kept) {
        // It is reborn at the moment of its death, which `after_movement` has stored in place of its age.
        ON_PAGE(slot, left = -1 - state_out[page].items[at].age);
    }
    return Birth(index, 0, clamp(left, 0, motion.dt));
}

// A member of a population that has died in the step of its birth is born again at that moment. Returns whether it is,
// and then `birth` is the new one. The last that MAX_REBIRTHS allows waits for the end of the step.
bool is_reborn(inout Birth birth, Particle born, Particle now, Movement movement) {
    if (is_dead(born) || !is_dead(now) || birth.rebirths == MAX_REBIRTHS) return false;
    birth.rebirths++;
    precise float left = birth.time_left - movement.time;
    birth.time_left = birth.rebirths < MAX_REBIRTHS ? left : 0;
    return true;
}

Particle new_particle(Birth birth, out uint tag) {
    uint id = counters.first_id + birth.rebirths * counters.dispatches[DISPATCH_BIRTHS].count + birth.index;
    vec3 place = place_in_shape(id);
    vec3 heading = mat3(motion.velocity_basis) * random_direction(motion.cos_spread, id, RANDOM_SPREAD, RANDOM_BEARING);
    vec3 any_direction = random_direction(-1, id, RANDOM_SHAPE_U, RANDOM_SHAPE_V);
    vec3 outward = mat3(motion.shape_basis) * normalize_or(place, any_direction);

    Particle particle = Particle(mat3(motion.shape_basis) * place, 0, vec3(0), id);
    particle.velocity = heading * random_in(motion.speed, id, RANDOM_SPEED);
    particle.velocity += outward * random_in(motion.radial, id, RANDOM_RADIAL);
    precise float moment = motion.dt - birth.time_left;
    if (!LOCAL_SPACE) {
        Travel travel = travel_at(moment);
        particle.position += travel.offset + motion.fired_shift * float(birth.index < motion.fired_births);
        particle.position += motion.origin;
        particle.velocity += travel.velocity * motion.inherit_emitter_velocity;
    }
    tag = 0;
    if (HAS_PARENT) {
        ParticleEvent event = events_in[birth.index / motion.births_per_event];
        particle.position += event.position;
        particle.velocity += event.velocity * motion.inherit_parent_velocity;
        if (INHERITS_COLOR) tag = event.tag;
    }
    if (!LOCAL_SPACE) particle.position = toward_outside_of_meshes(particle.position, particle.velocity);

    // An emitter's `delay` or `duration` may end within this step. The GPU has already counted the births that fall
    // outside them, so those are born dead.
    bool is_outside = moment < motion.births_open - MOMENT_MARGIN || moment > motion.births_close - MOMENT_MARGIN;
    if ((POPULATION || HAS_PARENT) && is_outside) particle.age = -1;
    return particle;
}

#endif
