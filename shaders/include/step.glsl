// Writes a particle that has taken its step, for `update.comp` and `collide.comp`.
#ifndef STEP_GLSL
#define STEP_GLSL
#include "dispatch.glsl"
#include "flight.glsl"
#include "state_in.glsl"

layout(binding = SLOT_STATE_OUT) writeonly restrict buffer StateOut { Particle items[]; } state_out[PAGES];
layout(binding = SLOT_TAGS_OUT) writeonly restrict buffer TagsOut { uint tags_out[]; };
layout(binding = SLOT_MARKS) restrict buffer Marks { uint died[]; };

void store_particle(uint slot, Particle particle, uint tag) {
    ON_PAGE(slot, state_out[page].items[at] = particle);
    if (TAGGED) tags_out[slot] = tag;
    if (is_dead(particle)) atomicOr(died[slot / 32], 1u << (slot % 32));
    SHOW_AS_WRITTEN(died[0]);
}

#endif
