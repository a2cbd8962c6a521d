// Advances the particles that `update.comp` found near a collider, with the full collision solver.
#version 460
#define UNROLL_COLLIDERS
#include "common/dispatch.glsl"
#include "particle/near_list.glsl"
#include "particle/state_out.glsl"
#include "simulate/integration.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;

void main() {
    if (item_index() >= near.count) return;
    uint slot = near_list[HAS_NEIGHBOURS ? 2 * item_index() : item_index()];
    if (HAS_NEIGHBOURS) load_neighbour_acceleration(near_list[2 * item_index() + 1]);
    Particle particle = reload_particle(slot);
    enter_instance(instance_of(particle.id));
    advance(particle, motion.dt);
    store_particle(slot, particle);
    mark_if_dead(slot, particle);
}
