// How a particle is turned in the world.
#ifndef ORIENTATION_GLSL
#define ORIENTATION_GLSL
#include "draw/flat_sprites.glsl"
#include "particle/interpolation.glsl"

// The two streams after those of the 16 spin modifiers that an emitter can have.
const uint RANDOM_TUMBLE = RANDOM_SPIN + 2 * 16;

const bool IS_FLAT = FACING == FACING_PLANE || FACING == FACING_SURFACE;

// Takes +X to `direction`, and keeps +Y as near to upright as it can be.
vec4 pointing_along(vec3 direction) {
    vec3 level = normalize_or(direction * vec3(1, 0, 1), vec3(1, 0, 0));
    return compose(between(vec3(1, 0, 0), level, vec3(0, 1, 0)), between(level, direction, vec3(0, 0, 1)));
}

// Turns `orientation` with a local emitter, and with an instance.
vec4 with_emitter(vec4 orientation) {
    if (LOCAL_SPACE) orientation = compose(orientation, motion.rotation);
    return INSTANCED ? compose(orientation, placement.rotation) : orientation;
}

// The normal of a flat particle in some space, and the turn from that space to the world.
vec3 flat_normal(Particle particle) {
    return FACING == FACING_SURFACE ? unpack_direction(particle.birth_normal) : appearance.material.axis;
}

vec4 turn_of_plane() {
    if (FACING == FACING_SURFACE && !LOCAL_SPACE) return vec4(0, 0, 0, 1);
    return INSTANCED ? compose(motion.rotation, placement.rotation) : motion.rotation;
}

// The right and the up of a flat sprite in the world.
mat2x3 flat_axes(InterpolatedParticle current) {
    mat2x3 axes = axes_across(flat_normal(current.particle)) * turned_by(on_circle(current.appearance.angle));
    return mat2x3(rotate(turn_of_plane(), axes[0]), rotate(turn_of_plane(), axes[1]));
}

// It is zero for a particle that has never moved.
vec3 world_heading(InterpolatedParticle current) {
    vec3 velocity = current.particle.velocity, kept = unpack_direction(current.particle.heading);
    kept = (LOCAL_SPACE ? from_local_space(kept) : kept) * float(current.particle.heading != 0);
    return mix(kept, normalize_or(velocity, kept), bvec3(is_moving(velocity)));
}

// The spin modifiers give the angle, and the facing gives the axis.
vec4 mesh_orientation(InterpolatedParticle current) {
    float angle = current.appearance.angle;
    if (FACING == FACING_VELOCITY) {
        vec3 heading = heading_of(current.particle, current.particle.velocity);
        if (KEEPS_ROLL) angle += roll_at(current.particle, heading);
        vec4 orientation = compose(about_axis(vec3(1, 0, 0), angle), pointing_along(heading));
        return LOCAL_SPACE ? with_emitter(orientation) : orientation;
    }
    if (IS_FLAT) {
        vec4 standing = between(vec3(0, 1, 0), flat_normal(current.particle), vec3(1, 0, 0));
        return compose(compose(about_axis(vec3(0, 1, 0), angle), standing), turn_of_plane());
    }
    if (FACING == FACING_AXIS) {
        vec3 axis = normalize_or(mat3(motion.shape_basis) * appearance.material.axis, vec3(0, 1, 0));
        return with_emitter(compose(about_axis(vec3(0, 1, 0), angle), between(vec3(0, 1, 0), axis, vec3(1, 0, 0))));
    }
    return with_emitter(about_axis(random_direction(-1, current.particle.id, RANDOM_TUMBLE, RANDOM_TUMBLE + 1), angle));
}

#endif
