// A particle's attributes that are not stored: random values hashed from its id. Also helpers for those that are.
#ifndef ATTRIBUTES_GLSL
#define ATTRIBUTES_GLSL
#include "common/packing.glsl"
#include "particle/spaces.glsl"
#include "particle/storage.glsl"

uint hash(uint x) {
    x = (x ^ (x >> 16)) * 0x7feb352du;
    x = (x ^ (x >> 15)) * 0x846ca68bu;
    return x ^ (x >> 16);
}

uint random_key(uint id) { return hash(hash(birth_number(id)) + (INSTANCED ? placement.seed : motion.seed)); }

// A random number in [0, 1). It is a pure hash, so every pass gets the same number for the same id and stream.
float random(uint id, uint stream) { return float(hash(random_key(id) + stream * 0x9e3779b9u) >> 8) / 16777216.0; }

// From 0 to 1, for rounding what a particle adds to a fixed-point sum.
float dither_of(uint id) { return float(hash(birth_number(id)) >> 8) / 16777216.0; }

// `precise` forbids a fused multiply-add, so that every kernel and the CPU twin agree on the step of a death.
float random_in(vec2 range, uint id, uint stream) {
    precise float value = range.x + range.y * random(id, stream);
    return value;
}

// A unit vector on the part of the sphere where z is at least `lowest_z`. Equal areas of `at`, in the unit square, give
// equal areas of the sphere.
vec3 direction_at(float lowest_z, vec2 at) {
    float z = 1 - (1 - lowest_z) * at.x;
    return vec3(sqrt(max(1 - z * z, 0)) * on_circle(TAU * at.y), z);
}

vec3 random_direction(float lowest_z, uint id, uint stream_z, uint stream_turn) {
    return direction_at(lowest_z, vec2(random(id, stream_z), random(id, stream_turn)));
}

// `total + amount`, for a sum that gains a little in every step. Ordinary rounding would err the same way each time: 10
// km from the origin floats are 1 mm apart, so 0.4 mm a step would never move. This rounds up in just the right share
// of steps, by a dither that differs in each, and the error stays within a few of the float's last places.
vec3 accumulate(vec3 total, vec3 amount) {
    uvec3 exponent = max(floatBitsToUint(total) & 0x7f800000u, floatBitsToUint(1e-6) & 0x7f800000u);
    vec3 spacing = uintBitsToFloat(exponent - (23u << 23));
    vec3 per_spacing = uintBitsToFloat((254u + 23u << 23) - exponent);
    precise vec3 sum = total + floor(amount * per_spacing + motion.dither) * spacing;
    return sum;
}

float lifetime_of(uint id) { return max(random_in(motion.lifetime, id, RANDOM_LIFETIME), 1e-6); }
bool is_dead(Particle particle) { return particle.age < 0; }

// The same particle at another point of its path.
Particle moved_to(Particle particle, vec3 position, float age, vec3 velocity) {
    particle.position = position;
    particle.age = age;
    particle.velocity = velocity;
    return particle;
}

void add_bounces(inout Particle particle, uint more) { particle.bounces = min(particle.bounces + more, 0x7fffffffu); }

#endif
