// Measures how crowded each particle is: the sum of its flock's weights, and its number of contacts. It also notes
// which particles are within reach, so that `forces.comp` need not look at the others.
#version 460
#include "neighbours/nearby.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(binding = BINDING_CROWDING) writeonly restrict buffer Crowding { vec2 crowding[]; };
layout(binding = BINDING_REACH_MASKS) writeonly restrict buffer ReachMasks { uint words[]; } reach_masks[PAGES];

// 1 for particles that touch. It fades out a little farther, so that a new contact does not jolt the others.
float contact_weight(float distance, Neighbourhood rules) {
    return clamp((rules.crowding_distance - distance) / (rules.crowding_distance - rules.diameter), 0, 1);
}

void main() {
    Neighbourhood rules = motion.neighbourhood;
    Member member = member_at(clamped_index(arguments.pairs));
    vec2 sum = vec2(0);
    bool in_range = item_index() < arguments.pairs;
    [[dont_unroll]] for (int row_number = 0; row_number < ROWS; row_number++) {
        Row row = row_near(member, row_number);
        uint mask = 0;
        for (uint number = 0, bit = 1; number < row.ends.z; number++, bit <<= 1) {
            Candidate other = candidate_in(row, number, member);
            float counts = float(other.is_other);
            if (FLOCKS) sum.x += counts * flock_weight(dot(other.offset, other.offset), rules.flock_radius);
            if (SOFT_COLLISIONS) sum.y += counts * contact_weight(length(other.offset), rules);
            mask |= mix(0, bit, is_within_reach(other, rules));
        }
        if (in_range && row_number != OWN_ROW) {
            ON_PAGE(member.index, reach_masks[page].words[mask_index(at, row_number)] = mask);
        }
    }
    if (in_range) crowding[member.index] = sum;
}
