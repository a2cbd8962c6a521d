// Between a `Particle` and its planes. `src/interface/particle.rs` declares its attributes.
//
// The state buffer has the two planes that every particle needs. The attribute buffer has a plane of words for each
// optional word that the emitter stores. A `set` is a specialization constant with a bit for each of those, so the
// driver keeps no code for the others.
#ifndef STORAGE_GLSL
#define STORAGE_GLSL
#include "common/planes.glsl"

uint to_word(uint value) { return value; }
uint to_word(float value) { return floatBitsToUint(value); }
void set_from_word(out uint value, uint word) { value = word; }
void set_from_word(out float value, uint word) { value = uintBitsToFloat(word); }

// The optional attributes, one word after another.
struct OptionalWords { uint words[OPTIONAL_WORDS]; };

OptionalWords optional_words_of(Particle particle) {
    OptionalWords optional;
#define GET_WORD(word, field) optional.words[word] = to_word(particle.field);
    FOR_EACH_OPTIONAL_WORD(GET_WORD)
    return optional;
}

void set_optional_words(inout Particle particle, OptionalWords optional) {
#define SET_WORD(word, field) set_from_word(particle.field, optional.words[word]);
    FOR_EACH_OPTIONAL_WORD(SET_WORD)
}

// Its optional attributes are zero.
Particle particle_of(vec3 position, float age, vec3 velocity, uint id) {
    Particle particle;
    particle.position = position;
    particle.age = age;
    particle.velocity = velocity;
    particle.id = id;
#define CLEAR_WORD(word, field) set_from_word(particle.field, 0);
    FOR_EACH_OPTIONAL_WORD(CLEAR_WORD)
    return particle;
}

Particle particle_of(Halves state) {
    vec4 first = uintBitsToFloat(state.first);
    return particle_of(first.xyz, first.w, uintBitsToFloat(state.second.xyz), state.second.w);
}

Halves state_of(Particle particle) {
    uvec4 first = floatBitsToUint(vec4(particle.position, particle.age));
    return Halves(first, uvec4(floatBitsToUint(particle.velocity), particle.id));
}

// Only the driver can unroll a loop with this bound. If the GLSL compiler did, it would drop the loads of the words
// that a kernel ignores, and whether the kernel reads the buffer at all would depend on more than `set`.
uint words_up_to_last(uint set) { return findMSB(set) + 1; }

// Runs `action` with `word` set to each optional word in `set`, and `index` to its place in the attribute buffer.
#define FOR_EACH_STORED_WORD(set, slot, action)                                                \
    if (set != 0) [[unroll]] for (uint word = 0; word < words_up_to_last(set); word++) {       \
        uint index = index_in_planes(slot, bitCount(set & ((1u << word) - 1)), bitCount(set)); \
        if ((set >> word & 1) != 0) action;                                                    \
    }

#endif
