// Copies the state of every particle, with plain loads and stores on every driver. The benchmark times it as a fixed
// yardstick. On a GPU, no kernel that reads and writes them all can be faster.
#version 460
#include "common/dispatch.glsl"
#include "common/planes.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(push_constant) uniform Push { RangePush push; };
layout(binding = BINDING_STATE_IN) readonly restrict buffer StateIn { Block blocks[]; } state_in[PAGES];
layout(binding = BINDING_STATE_OUT) writeonly restrict buffer StateOut { Block blocks[]; } state_out[PAGES];

void main() {
    uint slot = item_index();
    if (slot >= push.count) return;
    Halves state;
    LOAD_HALVES(state_in, slot, state);
    STORE_HALVES(state_out, slot, state);
}
