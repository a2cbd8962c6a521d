// Culls the particles that `cull_clear.comp` found near a collider. Moving them back in time takes the full solver.
#version 460
#define SCATTERED_SLOTS
#include "cull/cull.glsl"
#include "particle/near_list.glsl"

void main() {
    uint slot = near_list[clamped_index(near.count)];
    cull(slot, interpolate(slot), item_index() < near.count);
}
