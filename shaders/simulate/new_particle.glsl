// The slot, moment and initial state of each of this step's births.
// The file that includes this must first declare `counters`, `counts` and `state_out`.
#ifndef NEW_PARTICLE_GLSL
#define NEW_PARTICLE_GLSL
#include "simulate/deaths.glsl"
#include "simulate/emitter_travel.glsl"
#include "simulate/fired_bursts.glsl"
#include "simulate/integration.glsl"

// A shader may have only four texel views.
#define SCAN_WITHOUT_TEXELS
#define SCAN(name) births_##name
#define SCAN_BINDING BINDING_BIRTH_SCAN
#include "algorithms/scan_output.glsl"

struct Birth {
    uint index;       // among this step's births or, for a scheduled one of an instance, among that instance's
    uint rebirths;    // the lives that it has already had in this step, as a member of a population
    float time_left;  // the seconds from it to the end of the step
};

// Births go after the survivors while there is room, and then into the slots of this step's dead.
uint slot_for_birth(uint index) {
    uint appended = counters.dispatches[DISPATCH_BIRTHS].count - counters.refilled;
    if (index < appended) return counters.kept + index;
    return slot_of_death(index - appended, counters.kept);
}

// The moment of one of so many scheduled `births`. They are numbered as those that a program fired, then bursts, then
// the rate's.
float scheduled_moment(uint index, uint births) {
    if (index < OWN(fired_births)) return 0;
    index -= OWN(fired_births);
    uint burst = index / motion.burst_size;
    if (index < OWN(burst_births)) return OWN(burst_start) + float(burst) * OWN(burst_spacing);
    index -= OWN(burst_births);
    // When births are dropped for lack of room, the remaining ones are spread over the whole step.
    uint born = births - OWN(fired_births) - OWN(burst_births);
    float thinning = born < OWN(rate_births) ? float(OWN(rate_births)) / float(born) : 1;
    return OWN(rate_start) + float(index) * thinning * OWN(rate_spacing);
}

// Each birth has its own moment, or particles would form bands. This enters the birth's instance too.
Birth birth_at(uint index, uint slot) {
    if (HAS_PARENT) {
        enter_instance(instance_of(events_in[index / motion.births_per_event].id));
        return Birth(index, 0, events_in[index / motion.births_per_event].remaining);
    }
    uint births = counters.dispatches[DISPATCH_BIRTHS].count;
    if (INSTANCED) {
        uvec2 found = births_find(index, listed_instances());
        enter_instance(found.x);
        index = found.y;
        births = counts[instance_index].births;
    }
    precise float left = motion.dt - (POPULATION ? motion.births_open : scheduled_moment(index, births));
    if (POPULATION && slot < counters.kept) {
        // It is reborn at the moment of its death, which `after_movement` has stored in place of its age.
        Halves state;
        LOAD_HALVES(state_out, slot, state);
        left = -1 - particle_of(state).age;
    }
    return Birth(index, 0, clamp(left, 0, motion.dt));
}

// A member of a population that has died in the step of its birth is born again at that moment. Returns whether it is,
// and then `birth` is the new one. The last that MAX_REBIRTHS allows waits for the end of the step, and one that a
// formula has killed waits for the next step.
bool is_reborn(inout Birth birth, Particle born, Particle now, Movement movement) {
    if (is_dead(born) || !is_dead(now) || birth.rebirths == MAX_REBIRTHS || has_failed) return false;
    birth.rebirths++;
    precise float left = birth.time_left - movement.time;
    birth.time_left = birth.rebirths < MAX_REBIRTHS ? left : 0;
    return true;
}

uint id_of(Birth birth) {
    uint births = counters.dispatches[DISPATCH_BIRTHS].count;
    if (!INSTANCED) return counters.first_id + birth.rebirths * births + birth.index;
    if (!HAS_PARENT) return id_of_birth(counts[instance_index].first_id + birth.index);
    return id_of_birth(events_in[birth.index / motion.births_per_event].id + birth.index % motion.births_per_event);
}

// If the formula fails, the particle is left as it was.
void apply_birth_formula(float time_left, inout Particle particle) {
    FormulaVariables before = variables_of(particle, time_left), after = run_formula(HOOK_BIRTH, before);
    vec3 position = changed(particle.position, before.position, after.position);
    vec3 velocity = changed(particle.velocity, before.velocity, after.velocity);
    has_failed = !all(bvec2(are_finite(position, velocity), are_finite(after.custom)));
    particle.custom = after.custom;
    particle.position = mix(clamp(position, -FARTHEST_BIRTH, FARTHEST_BIRTH), particle.position, bvec3(has_failed));
    particle.velocity = mix(clamp(velocity, -MAX_SPEED, MAX_SPEED), particle.velocity, bvec3(has_failed));
}

// The shortest turn from `y` to `normal`. If those are opposite, it is about `x`.
vec4 turn_to_normal(vec3 x, vec3 y, vec3 normal) { return between(normalize(y), normal, normalize(x)); }

// Moves a particle to its parent's event. A surface that the parent has hit gives it its `normal`.
void follow_event(ParticleEvent event, inout Particle particle, inout vec3 normal) {
    bvec3 is_impact = bvec3(event.normal != vec3(0));
    if (ALIGNS_TO_IMPACT) {
        vec4 turn = turn_to_normal(from_instance(vec3(1, 0, 0)), from_instance(vec3(0, 1, 0)), event.normal);
        particle.position = mix(particle.position, rotate(turn, particle.position), is_impact);
        particle.velocity = mix(particle.velocity, rotate(turn, particle.velocity), is_impact);
    }
    normal = mix(normal, event.normal, is_impact);
    particle.position += event.position;
    particle.velocity += event.velocity * motion.inherit_parent_velocity;
    if (INHERITS_COLOR) particle.inherited_color = event.tag;
}

Particle new_particle(Birth birth) {
    uint id = id_of(birth);
    vec3 place = place_in_shape(id);
    vec3 in_cone = random_direction(motion.cos_spread, id, RANDOM_SPREAD, RANDOM_BEARING);
    vec3 heading = from_basis(motion.velocity_basis, in_cone);
    vec3 any_direction = random_direction(-1, id, RANDOM_SHAPE_U, RANDOM_SHAPE_V);
    vec3 outward = from_basis(motion.shape_basis, normalize_or(place, any_direction));
    vec3 normal = normalize(from_basis(motion.shape_basis, normal_in_shape(id, place)));
    if (ALIGNS_TO_SHAPE) {
        vec3 x = from_basis(motion.shape_basis, vec3(1, 0, 0)), y = from_basis(motion.shape_basis, vec3(0, 1, 0));
        heading = rotate(turn_to_normal(x, y, normal), heading);
    }

    Particle particle = particle_of(from_basis(motion.shape_basis, place), 0, vec3(0), id);
    vec2 speed = SPEED_PROPERTY < MOST_PROPERTIES ? range_in_property(SPEED_PROPERTY) : motion.speed;
    particle.velocity = heading * random_in(speed, id, RANDOM_SPEED);
    particle.velocity += outward * random_in(motion.radial, id, RANDOM_RADIAL);
    precise float moment = motion.dt - birth.time_left;
    if (INSTANCED && !HAS_PARENT && birth.index < instance.fired_births) {
        ParticleEvent burst = burst_of(birth.index);
        vec4 turn = turn_toward(burst);
        particle.position = burst.position + rotate(turn, particle.position);
        particle.velocity = rotate(turn, particle.velocity);
        normal = rotate(turn, normal);
    } else if (!LOCAL_SPACE) {
        Travel travel = travel_at(moment);
        particle.position += travel.offset + motion.fired_shift * float(birth.index < motion.fired_births);
        particle.position += OWN(origin);
        particle.velocity += travel.velocity * motion.inherit_emitter_velocity;
    }
    if (HAS_PARENT) follow_event(events_in[birth.index / motion.births_per_event], particle, normal);
    particle.birth_normal = pack_direction(normal);
    if (TAKES_SHAPE_COLOR) particle.shape_color = pack_with_alpha(color_on_mesh(point_on_mesh(id)));
    if (KEEPS_TRAVELLED) particle.travelled = OWN(travelled) - OWN(travel_speed) * birth.time_left;
    has_failed = false;
    if (BIRTH_FORMULA) apply_birth_formula(birth.time_left, particle);
    if (!LOCAL_SPACE) particle.position = toward_outside_of_meshes(particle.position, particle.velocity);
    if (BIRTH_POSITION_WORDS != 0) particle.birth_position = point_in_force_space(particle.position, birth.time_left);

    // An emitter's `delay` or `duration` may end within this step. The GPU has already counted the births that fall
    // outside them, so those are born dead.
    bool is_outside = moment < OWN(births_open) - MOMENT_MARGIN || moment > OWN(births_close) - MOMENT_MARGIN;
    if ((POPULATION || HAS_PARENT) && is_outside) {
        particle.age = -1;
        has_failed = false;
    }
    if (has_failed) particle.age = -1;
    return particle;
}

#endif
