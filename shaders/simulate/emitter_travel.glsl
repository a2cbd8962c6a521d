// How an emitter moves during a step. A `moment` is in seconds from the start of the step.
#ifndef EMITTER_TRAVEL_GLSL
#define EMITTER_TRAVEL_GLSL
#include "particle/attributes.glsl"

struct Travel {
    vec3 offset;  // from where the emitter is at the end of the step
    vec3 velocity;
};

Travel travel_at(float moment) {
    Travel travel = Travel(OWN(glide_velocity) * (moment - motion.dt), OWN(glide_velocity));
    if (HAS_PATH) {
        float along = motion.path_start + moment * motion.path_rate;
        uint leg = min(uint(along), PATH_LEGS - 1);
        float u = along - float(leg);
        mat4 cubic = motion.path_legs[leg];
        travel.offset += (cubic * vec4(1, u, u * u, u * u * u)).xyz;
        travel.velocity += (cubic * vec4(0, 1, 2 * u, 3 * u * u)).xyz * motion.path_rate;
    }
    return travel;
}

#endif
