// Measures how crowded each particle is: the sum of its flock's weights, and its number of contacts.
#version 460
#include "neighbours/nearby.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(binding = BINDING_CROWDING) writeonly restrict buffer Crowding { vec2 crowding[]; };

// 1 for particles that touch. It fades out a little farther, so that a new contact does not jolt the others.
float contact_weight(float distance, Neighbourhood rules) {
    return clamp((rules.crowding_distance - distance) / (rules.crowding_distance - rules.diameter), 0, 1);
}

void main() {
    Neighbourhood rules = motion.neighbourhood;
    Member member = member_at(clamped_index(arguments.pairs));
    vec2 sum = vec2(0);
    FOR_EACH_NEARBY(member, {
        if (FLOCKS) sum.x += float(is_other) * flock_weight(dot(offset, offset), rules.flock_radius);
        if (SOFT_COLLISIONS) sum.y += float(is_other) * contact_weight(length(offset), rules);
    })
    if (item_index() < arguments.pairs) crowding[member.index] = sum;
}
