// The head of each trail that has outlived its particle. It stays where the particle died, as it looked then.
#version 460
#include "common/dispatch.glsl"
#include "trails/trail_head.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(binding = BINDING_ENDED_TRAILS) readonly restrict buffer EndedTrails { EndedTrail ended[]; };

void main() {
    uint slots = ended.length(), slot = clamped_index(slots);
    EndedTrail trail = ended[slot];
    enter_instance(instance_of(trail.id));
    precise vec2 elapsed = OWN(time) - trail.time;
    float since_death = max(elapsed.x + elapsed.y, 0);
    vec3 velocity = vec3(unpackHalf2x16(trail.velocity.x), unpackHalf2x16(trail.velocity.y).x);
    Particle last = Particle(trail.position, trail.age, velocity, trail.id);
    ParticleAppearance at_death = as_instanced(appearance_of(last, trail.tag));
    vec3 position = world_position(trail.position);
    bool exists = trail.owner != 0 && (!INSTANCED || trail.owner == instance.serial);
    TrailHead head = head_of(exists, position, at_death, trail.age, since_death + vec2(0, trail.since_point));
    if (item_index() < slots) heads[slot] = head;
}
