// The modifiers that move a particle. Together they give one acceleration and one rate of drag for a step.
#ifndef FORCES_GLSL
#define FORCES_GLSL
#include "particle/formulas.glsl"
#include "simulate/birth_shapes.glsl"
#include "simulate/free_flight.glsl"
#include "simulate/interactions.glsl"
#include "simulate/noise.glsl"
#include "simulate/turn.glsl"
#include "simulate/vector_fields.glsl"

// a: position, strength. b.x: softness squared.
vec3 attractor(Force force, vec3 position) {
    vec3 toward = force.a.xyz - position;
    float nearness = inversesqrt(dot(toward, toward) + force.b.x);
    return toward * nearness * (force.a.w * nearness * nearness);
}

// a: centre, strength. b: axis, pull.
vec3 vortex(Force force, vec3 position) {
    vec3 offset = position - force.a.xyz;
    offset -= dot(offset, force.b.xyz) * force.b.xyz;
    return force.a.w * cross(force.b.xyz, offset) - force.b.w * offset;
}

// a: strength, the noise's frequency, phase.
vec3 turbulence(Force force, vec3 position) { return curl_noise(position * force.a.y, force.a.z) * force.a.x; }

// `anchor` and `de_jong` set the position and leave the velocity alone.
vec3 anchor(uint id) { return emitter_origin() + from_basis(motion.shape_basis, place_in_shape(id)); }

// a: the coefficients now. b.x: iterations.
vec3 de_jong(Force force, vec3 position) {
    [[unroll]] for (uint i = 0; i < DE_JONG_ITERATIONS; i++) {
        vec4 angles = force.a * position.yxxy;
        vec2 sines = vec2(on_circle(angles.x).y, on_circle(angles.z).y);
        vec2 cosines = vec2(on_circle(angles.y).x, on_circle(angles.w).x);
        position.xy = mix(position.xy, sines - cosines, bvec2(i < force.b.x));
    }
    return position;
}

// Gravity and `turn` keep their directions, however an instance is turned.
vec3 from_upright_space(vec3 vector) { return WORLD_FORCES ? into_local_space(vector) : vector; }

vec3 de_jong_in_instance(Force force, vec3 position) {
    if (!INSTANCED || LOCAL_SPACE) return de_jong(force, position);
    return placement.position + from_instance(de_jong(force, into_instance(position - placement.position)));
}

// The acceleration that takes the velocity as far in `dt` as the flight and the turn modifiers do together.
vec3 acceleration_with_turns(Flight flight, float dt) {
    Flight pending = flight;
    vec3 change = vec3(0);
    [[unroll]] for (uint i = 0; i < FORCES; i++) {
        if (stack_entry(FORCE_KINDS_LOW, FORCE_KINDS_HIGH, i) != FORCE_TURN) continue;
        // a: direction, radians a second. b: a direction across it.
        Force force = motion.forces[i];
        vec3 goal = normalize(from_upright_space(force.a.xyz)), across = normalize(from_upright_space(force.b.xyz));
        change += change_while_turning(pending, goal, across, force.a.w, dt);
        // The first turn has applied the other forces, so any further one only turns.
        pending = Flight(flight.position, flight.velocity + change, vec3(0), 0);
    }
    return change / max(damped_time(flight, dt), 1e-20) + flight.drag * flight.velocity;
}

// Where a flight is `to_middle` seconds on, if no force acts.
vec3 middle_of(Flight flight, float to_middle) {
    return ANCHORED ? flight.position : flight.position + flight.velocity * to_middle;
}

vec3 end_of(Flight flight, float dt) { return position_at(path_of(flight, dt), damped_time(flight, dt)); }

// The particle's `custom` attributes after the latest step formula.
vec4 stepped_custom[2];

// A formula sees the middle of the step. One that changes the position sees the end, since that is what it decides.
FormulaVariables variables_in_step(Particle particle, Flight flight, float to_middle) {
    float ahead = STEP_PLACES ? max(2 * to_middle, 0) : to_middle;
    vec3 position = STEP_PLACES ? end_of(flight, ahead) : middle_of(flight, to_middle);
    Particle seen = moved_to(particle, position, particle.age + ahead, flight.velocity);
    return variables_of(seen, STEP_PLACES ? min(2 * to_middle, 0) : to_middle);
}

// Shifts a flight so that it ends where a formula has put it, along each axis that the formula has changed.
void aim_at(vec3 before, vec3 after, float dt, inout Flight flight) {
    vec3 miss = after - point_in_force_space(end_of(flight, dt), 0);
    vec3 shift = from_force_space(mix(vec3(0), miss, notEqual(after, before)));
    flight.position = clamp(flight.position + shift, -FARTHEST_BIRTH, FARTHEST_BIRTH);
}

// A formula's change of velocity happens at once, at the start of the step. So when `to_middle` is negative, for going
// back in time, the particle already has that change.
void apply_step_formula(Particle particle, float dt, float to_middle, inout Flight flight) {
    FormulaVariables before = variables_in_step(particle, flight, to_middle);
    before.acceleration = into_force_space(flight.acceleration);
    before.dt = mix(before.dt, dt, to_middle > 0);
    FormulaVariables after = run_formula(HOOK_STEP, before);

    vec3 velocity = changed(flight.velocity, before.velocity, after.velocity);
    vec3 acceleration = changed(flight.acceleration, before.acceleration, after.acceleration);
    bool has_place = !STEP_PLACES || is_finite(after.position.xyzz);
    bool is_usable = all(bvec3(are_finite(velocity, acceleration), are_finite(after.custom), has_place));
    has_failed = all(bvec2(!is_usable, to_middle > 0));
    bool takes_effect = all(bvec2(is_usable, to_middle > 0));
    flight.velocity = mix(flight.velocity, clamp(velocity, -MAX_SPEED, MAX_SPEED), bvec3(takes_effect));
    flight.acceleration = mix(vec3(0), clamp(acceleration, -1e15, 1e15), bvec3(is_usable));
    if (STEP_PLACES) aim_at(before.position, mix(before.position, after.position, bvec3(takes_effect)), dt, flight);
    [[unroll]] for (uint i = 0; i < 2; i++) {
        stepped_custom[i] = mix(before.custom[i], after.custom[i], bvec4(takes_effect));
    }
}

// Adds a random velocity in the step in which births are turned off. `scatter_speed` is zero in every other step.
void scatter(inout Particle particle) {
    if (!SCATTERS) return;
    particle.velocity += OWN(scatter_speed) * random_direction(-1, particle.id, RANDOM_SCATTER_U, RANDOM_SCATTER_V);
}

// A particle's flight for the next `dt` seconds. Accelerations add up, so their order does not matter. They are sampled
// `to_middle` seconds along the path, which is leapfrog integration, so orbits keep their energy.
Flight flight_of(Particle particle, float dt, float to_middle) {
    Flight flight = Flight(particle.position, particle.velocity, vec3(0), 0);
    vec3 sum = mutual_acceleration, upright = vec3(0);
    [[unroll]] for (uint i = 0; i < FORCES; i++) {
        Force force = motion.forces[i];
        vec3 middle = point_in_force_space(middle_of(flight, to_middle), to_middle);
        switch (stack_entry(FORCE_KINDS_LOW, FORCE_KINDS_HIGH, i)) {
        case FORCE_GRAVITY: if (forces_follow()) upright += force.a.xyz; else sum += force.a.xyz; break;
        case FORCE_DRAG: flight.drag += force.a.x; break;
        case FORCE_ATTRACTOR: sum += attractor(force, middle); break;
        case FORCE_VORTEX: sum += vortex(force, middle); break;
        case FORCE_TURBULENCE: sum += turbulence(force, middle); break;
        case FORCE_ANCHOR: if (ANCHORED) flight.position = anchor(particle.id); break;
        case FORCE_DE_JONG: flight.position = de_jong_in_instance(force, flight.position); break;
        }
    }
    [[unroll]] for (uint i = 0; i < VECTOR_FIELDS; i++) {
        vec3 middle = point_in_force_space(middle_of(flight, to_middle), to_middle);
        vec4 push = sample_field(motion.vector_fields[i], middle);
        sum += push.xyz;
        flight.drag += push.w;
    }
    if (forces_follow()) sum = from_instance(sum) + placement.scale * upright;
    flight.acceleration = from_upright_space(sum);
    if (STEP_FORMULA) apply_step_formula(particle, dt, to_middle, flight);
    if (HAS_TURN) flight.acceleration = acceleration_with_turns(flight, dt);

    float per_step = 1 / max(dt, 1e-6);
    vec3 least = (-MAX_SPEED - flight.velocity) * per_step, most = (MAX_SPEED - flight.velocity) * per_step;
    bool has_forces = FORCES + VECTOR_FIELDS > 0 || STEP_FORMULA || INTERACTS;
    if (has_forces) flight.acceleration = clamp(flight.acceleration, least, most);
    return flight;
}

#endif
