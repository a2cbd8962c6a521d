// The buffers that are read: the particles after the latest finished step.
#ifndef STATE_IN_GLSL
#define STATE_IN_GLSL
#include "common/texel_loads.glsl"
#include "particle/storage.glsl"

layout(binding = BINDING_STATE_IN) readonly restrict buffer StateIn { Block blocks[]; } state_in[PAGES];
layout(binding = BINDING_ATTRIBUTES_IN) readonly restrict buffer AttributesIn { uint attributes_in[]; };
HALVES_LOADER(state_at, state_in, BINDING_STATE_IN)
WORD_LOADER(attribute_at, attributes_in, BINDING_ATTRIBUTES_IN)

// For a kernel that needs none of the optional attributes.
Particle load_state(uint slot) { return particle_of(state_at(slot)); }

Particle load_particle(uint slot) {
    Particle particle = load_state(slot);
    OptionalWords optional = optional_words_of(particle);
    FOR_EACH_STORED_WORD(ATTRIBUTES_IN, slot, optional.words[word] = attribute_at(index))
    set_optional_words(particle, optional);
    return particle;
}

#endif
