// The head of each trail that has outlived its particle. It stays where the particle died, as it looked then.
#version 460
#include "common/dispatch.glsl"
#include "trails/trail_head.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(push_constant) uniform Push { TrailHeadPush push; };
layout(binding = BINDING_ENDED_TRAILS) readonly restrict buffer EndedTrails { EndedTrail ended[]; };

void main() {
    uint slots = ended.length(), slot = clamped_index(slots);
    EndedTrail trail = ended[slot];
    Particle last = trail.particle;
    enter_instance(instance_of(last.id));
    precise vec2 elapsed = OWN(time) - trail.time;
    float since_death = max(elapsed.x + elapsed.y, 0);
    ParticleAppearance at_death = as_instanced(appearance_of(last));
    last.position = world_position(last.position);
    bool exists = trail.owner != 0 && (!INSTANCED || trail.owner == placement.serial);
    TrailHead head = head_of(exists, last, at_death, push, since_death);
    if (item_index() < slots) heads[slot] = head;
}
