// Takes the step of each particle that `update.comp` found near a collider.
#version 460
#include "step.glsl"

layout(local_size_x = GROUP_SIZE) in;
layout(binding = SLOT_JOBS) readonly restrict buffer Near { Work near; };
layout(binding = SLOT_LIST_IN) readonly restrict buffer NearList { uvec2 near_list[]; };  // from, to

void main() {
    for (uint i = gl_GlobalInvocationID.x; i < near.count; i += gl_NumWorkGroups.x * GROUP_SIZE) {
        uvec2 move = near_list[i];
        Particle particle = load_particle(move.x);
        uint tag = load_tag(move.x);
        kick(particle);
        advance(particle, tag, motion.dt);
        store_particle(move.y, particle, tag);
    }
}
