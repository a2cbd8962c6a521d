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

#endif
