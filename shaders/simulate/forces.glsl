// The modifiers that move a particle. Each returns what it adds to the velocity in `dt` seconds.
#ifndef FORCES_GLSL
#define FORCES_GLSL
#include "simulate/birth_shapes.glsl"
#include "simulate/noise.glsl"

// a: acceleration.
vec3 gravity(Force force, float dt) { return force.a.xyz * dt; }

// a.x: rate.
vec3 drag(Force force, vec3 velocity, float dt) { return velocity * (exp(-force.a.x * dt) - 1); }

// a: direction, radians a second. b: a direction across it, for a particle that heads exactly away.
vec3 turn(Force force, vec3 velocity, float dt) {
    vec3 goal = force.a.xyz;
    float along = dot(velocity, goal);
    vec3 sideways = velocity - along * goal;
    float across = length(sideways);
    // Normalizing removes the error of sine and cosine, which would otherwise change the speed in every step.
    vec2 by = normalize(on_circle(min(force.a.w * dt, TAU / 2)));
    vec2 turned = vec2(along * by.x + across * by.y, across * by.x - along * by.y);
    if (along >= by.x * length(velocity)) turned = vec2(length(velocity), 0);
    return turned.x * goal + turned.y * normalize_or(sideways, force.b.xyz) - velocity;
}

// a: position, strength. b.x: softness squared.
vec3 attractor(Force force, vec3 position, float dt) {
    vec3 toward = force.a.xyz - position;
    float nearness = inversesqrt(dot(toward, toward) + force.b.x);
    return toward * nearness * (force.a.w * nearness * nearness * dt);
}

// a: centre, strength. b: axis, pull.
vec3 vortex(Force force, vec3 position, float dt) {
    vec3 offset = position - force.a.xyz;
    offset -= dot(offset, force.b.xyz) * force.b.xyz;
    return (force.a.w * cross(force.b.xyz, offset) - force.b.w * offset) * dt;
}

// a: strength, the noise's frequency, phase.
vec3 turbulence(Force force, vec3 position, float dt) {
    return curl_noise(position * force.a.y, force.a.z) * force.a.x * dt;
}

// `anchor` and `de_jong` set the position and leave the velocity alone.
vec3 anchor(uint id) { return motion.origins[2].xyz + mat3(motion.shape_basis) * place_in_shape(id); }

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

// Applies the forces in order, and returns the constant acceleration that changes the velocity as much over `dt`.
// Forces are sampled `to_middle` seconds along the path. That is leapfrog integration, so orbits keep their energy.
vec3 apply_forces(inout vec3 position, vec3 velocity, uint id, float dt, float to_middle) {
    vec3 change = vec3(0);
    [[unroll]] for (uint i = 0; i < FORCES; i++) {
        Force force = motion.forces[i];
        vec3 middle = position + velocity * to_middle;
        switch (stack_entry(FORCE_KINDS_LOW, FORCE_KINDS_HIGH, i)) {
        case FORCE_GRAVITY: change += gravity(force, dt); break;
        case FORCE_DRAG: change += drag(force, velocity + change, dt); break;
        case FORCE_TURN: change += turn(force, velocity + change, dt); break;
        case FORCE_ATTRACTOR: change += attractor(force, middle, dt); break;
        case FORCE_VORTEX: change += vortex(force, middle, dt); break;
        case FORCE_TURBULENCE: change += turbulence(force, middle, dt); break;
        case FORCE_ANCHOR: if (ANCHORED) position = anchor(id); break;
        case FORCE_DE_JONG: position = de_jong(force, position); break;
        }
        change = clamp(change, -MAX_SPEED - velocity, MAX_SPEED - velocity);
    }
    return change * (step(1e-20, dt) / max(dt, 1e-20));
}

#endif
