// The turn modifier, solved together with acceleration and drag.
//
// In the plane of the turn, write the velocity as a complex number whose real axis is the goal. Turning at w radians a
// second is then dv/dt = -i w v, which is drag with an imaginary rate. So the solution for drag also solves the turn.
#ifndef TURN_GLSL
#define TURN_GLSL
#include "simulate/free_flight.glsl"

vec2 complex_product(vec2 a, vec2 b) { return vec2(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x); }

// (1 - exp(-z)) / z for a complex z, as in `drag_factors`. `rotation` is the cosine and sine of z.y.
vec2 complex_drag_factor(vec2 z, vec2 rotation) {
    const vec2 one = vec2(1, 0);
    vec2 series = one;
    [[unroll]] for (uint n = 8; n > 1; n--) series = one - complex_product(z, series) * (1.0 / n);
    vec2 decay = exp(-z.x) * vec2(rotation.x, -rotation.y);
    return mix(complex_product(one - decay, vec2(z.x, -z.y)) / dot(z, z), series, bvec2(dot(z, z) < 0.25));
}

// The change of velocity in `dt` seconds of a flight that turns toward `goal` at `rate` radians a second. A particle
// that heads exactly away from the goal turns by way of `across`.
vec3 change_while_turning(Flight flight, vec3 goal, vec3 across, float rate, float dt) {
    vec3 heading = flight.velocity + 0.5 * dt * flight.acceleration;
    vec3 side = normalize_or(heading - dot(heading, goal) * goal, across);
    side = normalize_or(side - dot(side, goal) * goal, across);  // again, since rounding may have left nothing else
    mat2x3 plane = mat2x3(goal, side);
    float damped = damped_time(flight, dt), angle = rate * dt;
    vec3 unturned = velocity_change(flight, damped);
    // Normalizing removes the error of sine and cosine, which would otherwise change the speed in every step.
    vec2 rotation = normalize(on_circle(angle));

    vec2 complex_rate = vec2(flight.drag, rate), velocity = flight.velocity * plane;
    vec2 slope = flight.acceleration * plane - complex_product(complex_rate, velocity);
    vec2 in_plane = complex_product(complex_drag_factor(complex_rate * dt, rotation), slope) * dt;
    vec3 turning = unturned + plane * (in_plane - unturned * plane);

    // Once the velocity points at the goal, the turn holds it there and only the speed changes.
    vec3 without_turn = flight.velocity + unturned;
    bool can_reach = dot(without_turn, goal) >= rotation.x * length(without_turn);
    bool passes = velocity.y + in_plane.y <= 0 || angle > TAU / 4;
    float speed = length(flight.velocity);
    vec3 mean_direction = normalize_or(normalize_or(flight.velocity, goal) + goal, goal);
    speed = max(speed + (dot(flight.acceleration, mean_direction) - flight.drag * speed) * damped, 0);
    return mix(turning, speed * goal - flight.velocity, bvec3((can_reach || angle >= TAU / 2) && passes));
}

#endif
