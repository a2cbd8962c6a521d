// What a particle's neighbours do to it in this step. The neighbours pass has worked that out from the old state.
#ifndef NEIGHBOUR_ACCELERATION_GLSL
#define NEIGHBOUR_ACCELERATION_GLSL
#include "common/prelude.glsl"

layout(binding = BINDING_ACCELERATIONS) readonly restrict buffer Accelerations { vec4 accelerations[]; };

const bool HAS_NEIGHBOURS = FLOCKS || SOFT_COLLISIONS;

// In the force space. It stays zero for a particle in the step of its birth.
vec3 neighbour_acceleration = vec3(0);

// `slot` is the particle's in the old state.
void load_neighbour_acceleration(uint slot) {
    if (HAS_NEIGHBOURS) neighbour_acceleration = accelerations[slot].xyz;
}

#endif
