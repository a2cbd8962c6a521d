// Motion with no collisions, under a constant acceleration and linear drag: dv/dt = acceleration - drag * v.
//
// That equation has an exact solution, so the result does not depend on the length of a step. It is simplest in terms
// of the *damped time* s = (1 - exp(-drag * t)) / drag, which equals t when there is no drag. The velocity is linear in
// s, and the path is close to a parabola in s, which is the curve that the collision solver needs.
#ifndef FREE_FLIGHT_GLSL
#define FREE_FLIGHT_GLSL
#include "particle/attributes.glsl"

struct Flight {
    vec3 position;
    vec3 velocity;
    vec3 acceleration;
    float drag;
};

struct Parabola {
    vec3 position;
    vec3 velocity;
    vec3 acceleration;
};

vec3 displacement_at(Parabola path, float t) { return (path.velocity + 0.5 * t * path.acceleration) * t; }
vec3 position_at(Parabola path, float t) { return path.position + displacement_at(path, t); }
vec3 velocity_at(Parabola path, float t) { return path.velocity + t * path.acceleration; }

// (1 - exp(-z)) / z and (exp(-z) - 1 + z) / z². Near zero both lose all their digits, so a Taylor series is used there.
vec2 drag_factors(float z) {
    float series = 1;
    [[unroll]] for (uint n = 8; n > 2; n--) series = 1 - z * series * (1.0 / n);
    float first = (1 - exp(-z)) / z;
    return mix(vec2(first, (1 - first) / z), vec2(1 - 0.5 * z * series, 0.5 * series), bvec2(abs(z) < 0.5));
}

float damped_time(Flight flight, float t) { return HAS_DRAG ? t * drag_factors(flight.drag * t).x : t; }

// The inverse of `damped_time`.
float real_time(Flight flight, float damped) {
    if (!HAS_DRAG) return damped;
    float y = flight.drag * damped;
    float series = 1 + y * (1.0 / 2 + y * (1.0 / 3 + y * (1.0 / 4 + y / 5)));
    return damped * mix(-log(max(1 - y, 1e-30)) / y, series, abs(y) < 0.1);
}

vec3 velocity_change(Flight flight, float damped) {
    return (HAS_DRAG ? flight.acceleration - flight.drag * flight.velocity : flight.acceleration) * damped;
}

// The path as a parabola in damped time. It starts in the right direction, and ends in exactly the right place after
// `duration` seconds. An anchored particle stays where it is, whatever its velocity.
Parabola path_of(Flight flight, float duration) {
    if (ANCHORED) return Parabola(flight.position, vec3(0), vec3(0));
    vec2 factors = HAS_DRAG ? drag_factors(flight.drag * duration) : vec2(1, 0.5);
    return Parabola(flight.position, flight.velocity, flight.acceleration * (2 * factors.y / (factors.x * factors.x)));
}

// Moves a flight along its `path`, up to a damped time.
void fly(inout Flight flight, Parabola path, float damped) {
    flight.position = accumulate(flight.position, displacement_at(path, damped));
    flight.velocity = accumulate(flight.velocity, velocity_change(flight, damped));
}

#endif
