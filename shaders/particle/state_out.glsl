// The state buffer that this step writes, and the mask with a bit for each particle that dies in it.
#ifndef STATE_OUT_GLSL
#define STATE_OUT_GLSL
#include "common/paged.glsl"
#include "particle/attributes.glsl"

layout(binding = BINDING_STATE_OUT) restrict buffer StateOut { Particle items[]; } state_out[PAGES];
layout(binding = BINDING_TAGS_OUT) restrict buffer TagsOut { uint tags_out[]; };
layout(binding = BINDING_DEATH_MASK) restrict buffer DeathMask { uint died[]; };

void store_particle(uint slot, Particle particle, uint tag) {
    ON_PAGE(slot, state_out[page].items[at] = particle);
    if (TAGGED) tags_out[slot] = tag;
}

void mark_if_dead(uint slot, Particle particle) {
    if (is_dead(particle)) atomicOr(died[slot / 32], 1u << (slot % 32));
    SHOW_AS_WRITTEN(died[0]);
}

#endif
