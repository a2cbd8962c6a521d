// The space that an emitter's particles live in: the world, or with LOCAL_SPACE one that moves with the emitter.
#ifndef SPACES_GLSL
#define SPACES_GLSL
#include "particle/instance.glsl"

// Vectors, between a local space and the world.
vec3 from_local_space(vec3 v) { return from_instance(mat3(motion.to_world) * v); }
vec3 into_local_space(vec3 v) { return mat3(motion.from_world) * into_instance(v); }

// The velocity of a local space through the world.
vec3 space_velocity() { return INSTANCED ? instance.glide_velocity : motion.space_velocity; }

// Where the emitter is, in the particles' space.
vec3 emitter_origin() { return INSTANCED && LOCAL_SPACE ? vec3(0) : OWN(origin); }

// A vector in the particles' space, from one in the axes of `basis`, which is one of the emitter's uniforms.
vec3 from_basis(mat4 basis, vec3 v) { return LOCAL_SPACE ? mat3(basis) * v : from_instance(mat3(basis) * v); }

vec3 world_position(vec3 position) {
    if (!LOCAL_SPACE) return position;
    return INSTANCED ? from_local_space(position) + instance.origin : (motion.to_world * vec4(position, 1)).xyz;
}

vec3 world_velocity(vec3 velocity) { return LOCAL_SPACE ? from_local_space(velocity) + space_velocity() : velocity; }

// The particles of different emitters meet in the *effect's space*. That is the world, or the space of their instance.
vec3 point_in_effect_space(vec3 position) {
    return into_instance(world_position(position) - (INSTANCED ? placement.position : vec3(0)));
}

vec3 into_effect_space(vec3 vector) { return LOCAL_SPACE ? mat3(motion.to_world) * vector : into_instance(vector); }
vec3 from_effect_space(vec3 vector) { return LOCAL_SPACE ? mat3(motion.from_world) * vector : from_instance(vector); }

// Forces and formulas act in the *force space*. That is the particles' space, unless a local emitter asks for the
// world's. Forces in the world's space move, turn and scale with an instance.
bool forces_follow() { return INSTANCED && (!LOCAL_SPACE || WORLD_FORCES); }

// The position is that of `before_end` seconds before the end of the step.
vec3 point_in_force_space(vec3 position, float before_end) {
    if (WORLD_FORCES) position = world_position(position) - space_velocity() * before_end;
    return forces_follow() ? into_instance(position - placement.position) : position;
}

vec3 into_force_space(vec3 vector) {
    if (WORLD_FORCES) vector = from_local_space(vector);
    return forces_follow() ? into_instance(vector) : vector;
}

vec3 from_force_space(vec3 vector) {
    if (forces_follow()) vector = from_instance(vector);
    return WORLD_FORCES ? into_local_space(vector) : vector;
}

#endif
