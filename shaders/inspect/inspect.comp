// Writes a record with every attribute for each slot in a range, for the host to read back.
#version 460
#include "common/dispatch.glsl"
#include "particle/interpolation.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(push_constant) uniform Push { RangePush push; };
layout(binding = BINDING_RECORDS) writeonly restrict buffer Records { ParticleRecord records[]; };

void main() {
    if (item_index() >= push.count) return;
    InterpolatedParticle current = interpolate(push.first + item_index());
    Particle particle = current.particle;
    records[item_index()] = ParticleRecord(particle.position, particle.age, particle.velocity, particle.id,
        current.appearance.color, lifetime_of(particle.id), current.appearance.size.x, particle.bounces,
        uint(!is_dead(particle)));
}
