// Copies the trails of this step's dead to a ring buffer, where they run out. Their slots are then free for births.
//
// Each death has a number from the prefix sum, so its place in the ring is the same in every run. A full ring
// overwrites its oldest trail, which is the shortest.
#version 460
#include "common/dispatch.glsl"
#include "particle/attributes.glsl"
#include "particle/state_in.glsl"
#include "simulate/deaths.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(binding = BINDING_COUNTERS) readonly restrict buffer Counters { EmitterCounters counters; };
layout(binding = BINDING_TRAIL_IN) readonly restrict buffer TrailIn { vec4 trail_in[]; };
layout(binding = BINDING_TRAIL_OUT) writeonly restrict buffer TrailOut { vec4 trail_out[]; };
layout(binding = BINDING_ENDED_TRAILS) writeonly restrict buffer EndedTrails { EndedTrail ended[]; };

void main() {
    uint death = item_index(), ring_slots = ended.length(), slots = trail_in.length() / TRAIL_POINTS;
    if (death >= min(deaths_total, ring_slots)) return;
    uint from = slot_of_death(death, counters.kept), to = (counters.deaths - deaths_total + death) % ring_slots;
    for (uint i = 0; i < TRAIL_POINTS; i++) trail_out[i * ring_slots + to] = trail_in[i * slots + from];

    // A dead particle's age says when it died.
    Particle particle = load_particle(from);
    enter_instance(instance_of(particle.id));
    float since_death = -1 - particle.age;
    particle.age = particle.age_at_death;
    vec2 time = OWN(time) - vec2(0, since_death);
    uint owner = is_gone() ? 0 : INSTANCED ? placement.serial : 1;
    ended[to] = EndedTrail(particle, time, owner, 0);
}
