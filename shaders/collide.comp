// Takes the step of each particle that `update.comp` found near a collider and only moved to its new slot.
#version 460
#include "dispatch.glsl"
#include "flight.glsl"
#include "state_out.glsl"

layout(local_size_x = GROUP_SIZE) in;
layout(binding = SLOT_JOBS) readonly restrict buffer Near { Work near; };
layout(binding = SLOT_LIST_IN) readonly restrict buffer NearList { uint near_slots[]; };

void main() {
    if (item_index() >= near.count) return;
    uint slot = near_slots[item_index()], tag = tags_out[slot];
    Particle particle;
    ON_PAGE(slot, particle = state_out[page].items[at]);
    advance(particle, tag, motion.dt);
    store_particle(slot, particle, tag);
    mark_if_dead(slot, particle);
}
