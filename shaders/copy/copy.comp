// Copies every particle, with plain loads and stores on every driver. The benchmark times it as a fixed yardstick. On a
// GPU, no kernel that reads and writes them all can be faster.
#version 460
#include "common/dispatch.glsl"
#include "common/paged.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(push_constant) uniform Push { RangePush push; };
layout(binding = BINDING_STATE_IN) readonly restrict buffer StateIn { Particle items[]; } state_in[PAGES];
layout(binding = BINDING_STATE_OUT) writeonly restrict buffer StateOut { Particle items[]; } state_out[PAGES];

void main() {
    uint slot = item_index();
    if (slot >= push.count) return;
    Particle particle;
    ON_PAGE(slot, particle = state_in[page].items[at]);
    ON_PAGE(slot, state_out[page].items[at] = particle);
}
