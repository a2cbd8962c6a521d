// The head of each living particle's trail.
#version 460
#include "common/dispatch.glsl"
#include "particle/interpolation.glsl"
#include "trails/trail_head.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(push_constant) uniform Push { TrailHeadPush push; };

void main() {
    uint slots = counters.dispatches[DISPATCH_SLOTS].count, slot = clamped_index(slots);
    InterpolatedParticle now = interpolate(slot);
    TrailHead head = head_of(!is_dead(now.particle), now.particle, now.appearance, push, 0);
    if (item_index() < slots) heads[slot] = head;
}
