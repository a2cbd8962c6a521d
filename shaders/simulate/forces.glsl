// The modifiers that move a particle. Together they give one acceleration and one rate of drag for a step.
#ifndef FORCES_GLSL
#define FORCES_GLSL
#include "simulate/birth_shapes.glsl"
#include "simulate/free_flight.glsl"
#include "simulate/noise.glsl"
#include "simulate/turn.glsl"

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

// Forces are in the particles' space, unless a local emitter asks for the world's.
vec3 out_of_force_space(vec3 vector) { return WORLD_FORCES ? into_local_space(vector) : vector; }

// Forces in the world's space move, turn and scale with an instance, except that gravity keeps its direction.
bool forces_follow() { return INSTANCED && (!LOCAL_SPACE || WORLD_FORCES); }

vec3 de_jong_in_instance(Force force, vec3 position) {
    if (!INSTANCED || LOCAL_SPACE) return de_jong(force, position);
    return instance.position + from_instance(de_jong(force, into_instance(position - instance.position)));
}

// The acceleration that takes the velocity as far in `dt` as the flight and the turn modifiers do together.
vec3 acceleration_with_turns(Flight flight, float dt) {
    Flight pending = flight;
    vec3 change = vec3(0);
    [[unroll]] for (uint i = 0; i < FORCES; i++) {
        if (stack_entry(FORCE_KINDS_LOW, FORCE_KINDS_HIGH, i) != FORCE_TURN) continue;
        // a: direction, radians a second. b: a direction across it.
        Force force = motion.forces[i];
        vec3 goal = normalize(out_of_force_space(force.a.xyz)), across = normalize(out_of_force_space(force.b.xyz));
        change += change_while_turning(pending, goal, across, force.a.w, dt);
        // The first turn has applied the other forces, so any further one only turns.
        pending = Flight(flight.position, flight.velocity + change, vec3(0), 0);
    }
    return change / max(damped_time(flight, dt), 1e-20) + flight.drag * flight.velocity;
}

// A particle's flight for the next `dt` seconds. Accelerations add up, so their order does not matter. They are sampled
// `to_middle` seconds along the path, which is leapfrog integration, so orbits keep their energy.
Flight flight_of(Particle particle, float dt, float to_middle) {
    Flight flight = Flight(particle.position, particle.velocity, vec3(0), 0);
    vec3 sum = vec3(0), upright = vec3(0);
    [[unroll]] for (uint i = 0; i < FORCES; i++) {
        Force force = motion.forces[i];
        vec3 middle = ANCHORED ? flight.position : flight.position + flight.velocity * to_middle;
        if (WORLD_FORCES) middle = world_position(middle) - space_velocity() * to_middle;
        if (forces_follow()) middle = into_instance(middle - instance.position);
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
    if (forces_follow()) sum = from_instance(sum) + instance.scale * upright;
    flight.acceleration = out_of_force_space(sum);
    if (HAS_TURN) flight.acceleration = acceleration_with_turns(flight, dt);

    float per_step = 1 / max(dt, 1e-6);
    vec3 least = (-MAX_SPEED - flight.velocity) * per_step, most = (MAX_SPEED - flight.velocity) * per_step;
    if (FORCES > 0) flight.acceleration = clamp(flight.acceleration, least, most);
    return flight;
}

#endif
