// The buffers that this step writes, and the mask with a bit for each particle that dies in it.
#ifndef STATE_OUT_GLSL
#define STATE_OUT_GLSL
#include "particle/attributes.glsl"

layout(binding = BINDING_STATE_OUT) restrict buffer StateOut { Block blocks[]; } state_out[PAGES];
layout(binding = BINDING_ATTRIBUTES_OUT) restrict buffer AttributesOut { uint attributes_out[]; };
layout(binding = BINDING_DEATH_MASK) restrict buffer DeathMask { uint died[]; };

void store_particle(uint slot, Particle particle) {
    Halves state = state_of(particle);
    STORE_HALVES(state_out, slot, state);
    OptionalWords optional = optional_words_of(particle);
    FOR_EACH_STORED_WORD(ATTRIBUTES_OUT, slot, attributes_out[index] = optional.words[word])
}

// A particle that an earlier kernel of this step has stored.
Particle reload_particle(uint slot) {
    Halves state;
    LOAD_HALVES(state_out, slot, state);
    Particle particle = particle_of(state);
    OptionalWords optional = optional_words_of(particle);
    FOR_EACH_STORED_WORD(ATTRIBUTES_OUT, slot, optional.words[word] = attributes_out[index])
    set_optional_words(particle, optional);
    return particle;
}

void mark_if_dead(uint slot, Particle particle) {
    if (is_dead(particle)) atomicOr(died[slot / 32], 1u << (slot % 32));
    SHOW_AS_WRITTEN(died[0]);
}

#endif
