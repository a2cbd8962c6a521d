// Copies every particle. The benchmark times it as a baseline: no kernel that reads and writes them all can be faster.
#version 460
#include "common/dispatch.glsl"
#include "particle/state_in.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(push_constant) uniform Push { RangePush push; };
layout(binding = BINDING_STATE_OUT) writeonly restrict buffer StateOut { Particle items[]; } state_out[PAGES];

void main() {
    uint slot = item_index();
    if (slot >= push.count) return;
    Particle particle = load_particle(slot);
    ON_PAGE(slot, state_out[page].items[at] = particle);
}
