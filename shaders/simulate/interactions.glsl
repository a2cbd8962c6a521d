// What other particles do to a particle in this step. An earlier pass has worked that out from the old state: an
// acceleration from its neighbours or from gravity, or a whole `MatterStep`.
#ifndef INTERACTIONS_GLSL
#define INTERACTIONS_GLSL
#include "simulate/free_flight.glsl"

layout(binding = BINDING_INTERACTIONS) readonly restrict buffer Interactions { uvec4 interactions[]; };

const bool IS_MATTER = MATTER != MATTER_NONE;
const bool IS_PUSHED = FLOCKS || SOFT_COLLISIONS || MUTUAL_GRAVITY;
const bool INTERACTS = IS_PUSHED || IS_MATTER;

// These stay zero for a particle in the step of its birth. The acceleration is in the force space.
vec3 mutual_acceleration = vec3(0);
MatterStep matter_step = MatterStep(vec3(0), 0, vec3(0), 0, uvec4[2](uvec4(0), uvec4(0)));

// `slot` is the particle's in the old state.
void load_interaction(uint slot) {
    if (IS_PUSHED) mutual_acceleration = uintBitsToFloat(interactions[slot].xyz);
    if (IS_MATTER) {
        uvec4 first = interactions[4 * slot], second = interactions[4 * slot + 1];
        uvec4 state[2] = { interactions[4 * slot + 2], interactions[4 * slot + 3] };
        matter_step = MatterStep(uintBitsToFloat(first.xyz), first.w, uintBitsToFloat(second.xyz), 0, state);
    }
}

// The matter pass has applied the forces already. Its particles fly straight to where it has put them, and so still
// meet any collider that its grid was too coarse for.
Flight following_matter(Flight flight) {
    if (!IS_MATTER) return flight;
    bvec3 is_solved = bvec3(matter_step.is_solved != 0);
    return Flight(flight.position, mix(flight.velocity, matter_step.mean_velocity, is_solved),
        mix(flight.acceleration, vec3(0), is_solved), mix(flight.drag, 0, is_solved.x));
}

#endif
