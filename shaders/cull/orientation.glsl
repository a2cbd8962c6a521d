// How a mesh particle is turned in the world. It depends only on the particle's id, age and velocity, so none of it is
// stored from step to step.
#ifndef ORIENTATION_GLSL
#define ORIENTATION_GLSL
#include "particle/interpolation.glsl"

// The two streams after those of the 16 spin modifiers that an emitter can have.
const uint RANDOM_TUMBLE = RANDOM_SPIN + 2 * 16;

// Takes +X to `direction`, and keeps +Y as near to upright as it can be.
vec4 pointing_along(vec3 direction) {
    vec3 level = normalize_or(direction * vec3(1, 0, 1), vec3(1, 0, 0));
    return compose(between(vec3(1, 0, 0), level, vec3(0, 1, 0)), between(level, direction, vec3(0, 0, 1)));
}

// The spin modifiers give the angle, and the facing gives the axis.
vec4 mesh_orientation(InterpolatedParticle current) {
    float angle = current.appearance.angle;
    if (FACING == FACING_VELOCITY) {
        vec3 heading = normalize_or(current.particle.velocity, vec3(1, 0, 0));
        return compose(about_axis(vec3(1, 0, 0), angle), pointing_along(heading));
    }
    if (FACING == FACING_AXIS) {
        vec3 axis = normalize_or(from_local_space(appearance.material.axis), vec3(0, 1, 0));
        return compose(about_axis(vec3(0, 1, 0), angle), between(vec3(0, 1, 0), axis, vec3(1, 0, 0)));
    }
    vec4 tumble = about_axis(random_direction(-1, current.particle.id, RANDOM_TUMBLE, RANDOM_TUMBLE + 1), angle);
    return INSTANCED ? compose(tumble, placement.rotation) : tumble;
}

#endif
