// The particles that this step writes.
#ifndef STATE_OUT_GLSL
#define STATE_OUT_GLSL
#include "paged.glsl"
#include "particle.glsl"

layout(binding = SLOT_STATE_OUT) restrict buffer StateOut { Particle items[]; } state_out[PAGES];
layout(binding = SLOT_TAGS_OUT) restrict buffer TagsOut { uint tags_out[]; };
layout(binding = SLOT_MARKS) restrict buffer Marks { uint died[]; };

void store_particle(uint slot, Particle particle, uint tag) {
    ON_PAGE(slot, state_out[page].items[at] = particle);
    if (TAGGED) tags_out[slot] = tag;
}

void mark_if_dead(uint slot, Particle particle) {
    if (is_dead(particle)) atomicOr(died[slot / 32], 1u << (slot % 32));
    SHOW_AS_WRITTEN(died[0]);
}

#endif
