// Advances the particles that `update.comp` found near a collider, with the full collision solver.
#version 460
#define UNROLL_COLLIDERS
#include "common/dispatch.glsl"
#include "particle/near_list.glsl"
#include "particle/state_out.glsl"
#include "simulate/integration.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(binding = BINDING_TRAIL_OUT) restrict buffer TrailOut { vec4 trail_out[]; };

// A bounce takes the place of the trail's newest point. If that is a bounce too, the oldest point makes room instead.
void add_corner(uint slot, vec4 corner) {
    uint slots = trail_out.length() / TRAIL_POINTS;
    for (uint i = trail_out[slot].w < 0 ? TRAIL_POINTS - 1 : 0; i > 0; i--) {
        trail_out[i * slots + slot] = trail_out[(i - 1) * slots + slot];
    }
    trail_out[slot] = corner;
}

void main() {
    if (item_index() >= near.count) return;
    uint slot = near_list[INTERACTS ? 2 * item_index() : item_index()];
    if (INTERACTS) load_interaction(near_list[2 * item_index() + 1]);
    Particle particle = reload_particle(slot);
    enter_instance(instance_of(particle.id));
    float age = particle.age;
    Movement movement = advance(particle, motion.dt);
    if (TRAIL_POINTS > 0) {
        if (movement.bounces > 0) add_corner(slot, corner_point(movement, age));
    }
    store_particle(slot, particle);
    mark_if_dead(slot, particle);
}
