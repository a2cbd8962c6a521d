// The yardstick: the least that a kernel which reads and writes every particle can cost.
#version 460
#include "dispatch.glsl"
#include "state_in.glsl"

layout(local_size_x = GROUP_SIZE) in;
layout(push_constant) uniform Push { RangePush push; };
layout(binding = SLOT_STATE_OUT) writeonly restrict buffer StateOut { Particle items[]; } state_out[PAGES];

void main() {
    uint slot = item_index();
    if (slot >= push.count) return;
    Particle particle = load_particle(slot);
    ON_PAGE(slot, state_out[page].items[at] = particle);
}
