// Culls the particles that are clear of every collider, and lists the others for `cull_near.comp`.
#version 460
#define ONLY_CLEAR
#include "cull/cull.glsl"
#include "particle/near_list.glsl"

void main() {
    uint slots = counters.dispatches[DISPATCH_SLOTS].count, slot = clamped_index(slots);
    InterpolatedParticle current = interpolate(slot);
    bool in_range = item_index() < slots, is_near = in_range && was_near;
    cull(slot, current, in_range && !is_near);
    uint entry = take_near_entry(is_near);
    if (is_near) near_list[entry] = slot;
}
