// Lists the particles whose priority is low enough that they may be picked as lights.
#version 460
#include "common/dispatch.glsl"
#include "lights/candidates.glsl"
#include "particle/interpolation.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(binding = BINDING_INSTANCE_COUNTS) readonly restrict buffer Counts { InstanceCounts counts[]; };
layout(binding = BINDING_LIGHT_CANDIDATES) restrict buffer Candidates { LightCandidates candidates; };

// Each living particle has an equal share of its emitter's power. With instances, each of those has that power.
Light light_of(InterpolatedParticle current) {
    float share = 1 / float(max(INSTANCED ? counts[instance_index].alive : counters.alive, 1));
    // A larger instance lights its surroundings as a smaller one lights what is nearer.
    if (INSTANCED) share *= placement.scale * placement.scale;
    vec4 color = drawn_color(current.appearance);
    vec3 hue = color.rgb / max(appearance.intensity, 1e-6);
    return Light(vec4(current.particle.position, 0), vec4(hue * color.a * push.power * share, 0));
}

float presence_of(Particle particle) {
    float lifetime = lifetime_of(particle.id);
    return clamp(min(particle.age, lifetime - particle.age) / min(0.25 * lifetime, 0.5), 1e-3, 1);
}

void main() {
    uint slots = counters.dispatches[DISPATCH_SLOTS].count, slot = clamped_index(slots);
    uint priority = hash(load_state(slot).id + 0x9e3779b9u);
    if (item_index() >= slots || float(priority >> 8) / 16777216.0 >= candidate_share(counters.alive)) return;

    InterpolatedParticle current = interpolate(slot);
    if (is_dead(current.particle) || is_gone()) return;
    LightCandidate candidate = LightCandidate(light_of(current), priority, slot, presence_of(current.particle), 0);
    uint place = atomicAdd(candidates.count, 1);
    if (place < MAX_LIGHT_CANDIDATES) candidates.list[place] = candidate;
}
