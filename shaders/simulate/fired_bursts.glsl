// The bursts that a program has fired from an instance, each with its own place and direction.
//
// To an emitter with no parent they are its events. Each has its direction in `normal`, or zero to keep the emitter's,
// and in `id` the births of the instance's bursts up to and including it.
#ifndef FIRED_BURSTS_GLSL
#define FIRED_BURSTS_GLSL
#include "particle/spaces.glsl"

layout(binding = BINDING_EVENTS_IN) readonly restrict buffer EventsIn { ParticleEvent events_in[]; };

// The burst of the instance's fired birth number `index`.
ParticleEvent burst_of(uint index) {
    uint low = instance.first_burst, high = instance.last_burst;
    while (low < high) {
        uint middle = (low + high) / 2;
        if (events_in[middle].id > index) high = middle; else low = middle + 1;
    }
    return events_in[low];
}

// The quaternion of the shortest turn from the emitter's mean direction to the burst's.
vec4 turn_toward(ParticleEvent burst) {
    vec3 usual = normalize(from_basis(motion.velocity_basis, vec3(0, 0, 1)));
    vec3 across = normalize(from_basis(motion.velocity_basis, vec3(1, 0, 0)));
    vec4 turn = vec4(cross(usual, burst.normal), 1 + dot(usual, burst.normal));
    return turn.w > 1e-6 ? normalize(turn) : vec4(across, 0);
}

#endif
