// The state buffer that is read: the particles after the latest finished step.
#ifndef STATE_IN_GLSL
#define STATE_IN_GLSL
#include "common/paged.glsl"

layout(binding = BINDING_STATE_IN) readonly restrict buffer StateIn { Particle items[]; } state_in[PAGES];
layout(binding = BINDING_TAGS_IN) readonly restrict buffer TagsIn { uint tags_in[]; };

Particle load_particle(uint slot) {
    Particle particle;
    ON_PAGE(slot, particle = state_in[page].items[at]);
    return particle;
}

uint load_tag(uint slot) { return TAGGED ? tags_in[slot] : 0; }

#endif
