// Sums what its neighbours do to each particle.
//
// Every term is equal and opposite for the two particles of a pair, so momentum is conserved. For that reason a term is
// divided by the greater crowding of the two, and not by the particle's own.
#version 460
#include "neighbours/nearby.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(binding = BINDING_SORTED_VELOCITIES) readonly restrict buffer Velocities { uvec4 velocities[]; };
layout(binding = BINDING_CROWDING) readonly restrict buffer Crowding { uvec2 crowding[]; };
layout(binding = BINDING_REACH_MASKS) readonly restrict buffer ReachMasks { uint words[]; } reach_masks[PAGES];
layout(binding = BINDING_INTERACTIONS) writeonly restrict buffer Interactions { vec4 accelerations[]; };
QUAD_LOADER(velocity_at, velocities, BINDING_SORTED_VELOCITIES)
PAIR_LOADER(crowding_at, crowding, BINDING_CROWDING)

// A neighbour, as seen from a particle.
struct Pair {
    vec3 direction;
    float distance;
    vec3 velocity;
    vec2 crowding;   // the greater of the two
    float hardness;  // the lesser
};

// Alignment and cohesion are averages over the neighbours, so they are the same in a dense flock as in a thin one.
// Separation is a sum, so it wins wherever the flock is too dense.
vec3 flock(Pair pair, Neighbourhood rules) {
    float share = flock_weight(pair.distance * pair.distance, rules.flock_radius) / max(pair.crowding.x, 0.1);
    float closeness = max(1 - pair.distance / rules.flock_radius, 0);
    float pull = share * rules.cohesion * pair.distance - rules.separation * rules.flock_radius * closeness * closeness;
    return pull * pair.direction + share * rules.alignment * pair.velocity;
}

// A damped spring that only pushes, and Coulomb friction across it. Many contacts together would be too stiff for the
// step, so each is softened by their number.
vec3 soft_collision(Pair pair, Neighbourhood rules) {
    float overlap = rules.diameter - pair.distance, parting = dot(pair.velocity, pair.direction);
    float push = max(pair.hardness * rules.stiffness * overlap - rules.damping * parting, 0) * float(overlap > 0);
    vec3 sliding = pair.velocity - parting * pair.direction;
    float grip = min(rules.grip, rules.friction * push * inversesqrt(max(dot(sliding, sliding), 1e-12)));
    return (grip * sliding - push * pair.direction) * 4 / (pair.crowding.y + 4);
}

// Two particles at the same point have no direction between them. This gives them one, the opposite for each, and is a
// millionth of a cell at most.
vec3 tie_break(uint index, uint other, Neighbourhood rules) {
    ivec3 scrambled = ivec3((other - index) * GOLDEN_STEP);
    return vec3(scrambled) * (1e-6 / 2147483648.0 / rules.cells_per_metre);
}

void main() {
    Neighbourhood rules = motion.neighbourhood;
    Member member = member_at(clamped_index(arguments.pairs));
    vec4 own_velocity = uintBitsToFloat(velocity_at(member.index));
    vec3 sum = vec3(0);
    vec2 own_crowding = uintBitsToFloat(crowding_at(member.index));
    [[dont_unroll]] for (int row_number = 0; row_number < ROWS; row_number++) {
        Row row = row_near(member, row_number);
        uint mask = 0, unmasked = row_number == OWN_ROW ? 0 : 32;
        if (row_number != OWN_ROW) ON_PAGE(member.index, mask = reach_masks[page].words[mask_index(at, row_number)]);

        // First the candidates in the mask, and then those that it does not cover.
        while (any(bvec2(mask != 0, unmasked < row.ends.z))) {
            Candidate other = candidate_in(row, mix(unmasked, uint(findLSB(mask)), mask != 0), member);
            unmasked += uint(mask == 0);
            mask &= mask - 1;
            if (is_within_reach(other, rules)) {
                vec3 offset = other.offset + tie_break(member.index, other.index, rules);
                Pair pair;
                pair.distance = max(length(offset), 1e-15);
                pair.direction = offset / pair.distance;
                vec4 velocity = uintBitsToFloat(velocity_at(other.index));
                pair.velocity = velocity.xyz - own_velocity.xyz;
                pair.hardness = min(velocity.w, own_velocity.w);
                pair.crowding = max(own_crowding, uintBitsToFloat(crowding_at(other.index)));
                if (FLOCKS) sum += flock(pair, rules);
                if (SOFT_COLLISIONS) sum += soft_collision(pair, rules);
            }
        }
    }
    if (item_index() < arguments.pairs) accelerations[member.slot] = vec4(sum, 0);
}
