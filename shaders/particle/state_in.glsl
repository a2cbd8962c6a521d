// The state buffer that is read: the particles after the latest finished step.
#ifndef STATE_IN_GLSL
#define STATE_IN_GLSL
#include "common/paged.glsl"
#include "common/texel_loads.glsl"

layout(binding = BINDING_STATE_IN) readonly restrict buffer StateIn { Particle items[]; } state_in[PAGES];
layout(binding = BINDING_TAGS_IN) readonly restrict buffer TagsIn { uint tags_in[]; };
TEXEL_VIEW(state_texels, BINDING_STATE_IN, rgba32ui);
WORD_LOADER(tag_at, tags_in, BINDING_TAGS_IN)

Particle load_particle(uint slot) {
    if (TEXEL_LOADS) {
        uvec4 first = imageLoad(state_texels, int(2 * slot)), second = imageLoad(state_texels, int(2 * slot + 1));
        return Particle(uintBitsToFloat(first.xyz), uintBitsToFloat(first.w), uintBitsToFloat(second.xyz), second.w);
    }
    Particle particle;
    ON_PAGE(slot, particle = state_in[page].items[at]);
    return particle;
}

uint load_tag(uint slot) { return TAGGED ? tag_at(slot) : 0; }

#endif
