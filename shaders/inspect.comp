// Writes a range of slots out in full, for the host to read.
#version 460
#include "dispatch.glsl"
#include "shown.glsl"

layout(local_size_x = GROUP_SIZE) in;
layout(push_constant) uniform Push { RangePush push; };
layout(binding = SLOT_OUTPUT) writeonly restrict buffer Output { Row rows[]; };

void main() {
    if (item_index() >= push.count) return;
    Shown shown = show(push.first + item_index());
    Particle particle = shown.particle;
    rows[item_index()] = Row(particle.position, particle.age, particle.velocity, particle.id, shown.appearance.color,
        lifetime_of(particle.id), shown.appearance.size.x, bounces_in(shown.tag), uint(!is_dead(particle)));
}
