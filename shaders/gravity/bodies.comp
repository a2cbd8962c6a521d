// Lists an emitter's particles as bodies: each one's place halfway through the step, and then the strength of its pull.
// A slot with no living particle pulls nothing.
#version 460
#include "common/dispatch.glsl"
#include "particle/attributes.glsl"
#include "particle/state_in.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(push_constant) uniform Push { GravityPush push; };
layout(binding = BINDING_COUNTERS) readonly restrict buffer Counters { EmitterCounters counters; };
// This emitter's part of each list.
layout(binding = BINDING_BODIES) writeonly restrict buffer Bodies { vec4 bodies[]; };
layout(binding = BINDING_BODY_OWNERS) writeonly restrict buffer BodyOwners { uint owners[]; };

void main() {
    uint slot = item_index(), slots = counters.dispatches[DISPATCH_SLOTS].count;
    Particle particle = load_state(clamped_index(max(slots, 1)));
    enter_instance(instance_of(particle.id));
    vec3 middle = particle.position + (ANCHORED ? vec3(0) : particle.velocity * (0.5 * motion.dt));
    // Bounding it keeps the square of a distance finite.
    vec4 body = vec4(clamp(point_in_effect_space(middle), -1e15, 1e15), push.strength);
    bool takes_part = slot < slots && !is_dead(particle) && !is_gone();

    if (slot >= bodies.length()) return;
    bodies[slot] = mix(vec4(0), body, bvec4(takes_part));
    if (INSTANCED) owners[slot] = instance_index;
}
