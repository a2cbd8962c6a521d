// Copies the particles into their sorted order, and notes where each bucket starts and ends. Each position is followed
// by its instance, and each velocity by its hardness.
#version 460
#include "common/dispatch.glsl"
#include "neighbours/grid.glsl"
#include "particle/state_in.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(binding = BINDING_SORT_ARGUMENTS) readonly restrict buffer Arguments { SortArguments arguments; };
layout(binding = BINDING_PAIRS_IN) readonly restrict buffer PairsIn { uvec2 pairs_in[]; };
// Two invocations write the two words of a bucket, so they are not a vector.
layout(binding = BINDING_BUCKETS) writeonly restrict buffer Buckets { uint bucket_ends[]; };
layout(binding = BINDING_SORTED_POSITIONS) writeonly restrict buffer Positions { uvec4 positions[]; };
layout(binding = BINDING_SORTED_VELOCITIES) writeonly restrict buffer Velocities { uvec4 velocities[]; };
PAIR_LOADER(pair_at, pairs_in, BINDING_PAIRS_IN)

// The share of its stiffness that a ball has in this step.
float hardness_at(float age) {
    float share = min((age + motion.dt) / HARDENING_TIME, 1);
    return share * share * share;
}

void main() {
    uint count = arguments.pairs, index = clamped_index(count);
    uvec2 pair = pair_at(index);
    uint before = pair_at(max(index, 1) - 1).x, after = pair_at(min(index + 1, count - 1)).x;
    Particle particle = load_state(pair.y);
    enter_instance(instance_of(particle.id));
    uvec4 position = uvec4(floatBitsToUint(position_in_grid(particle)), INSTANCED ? instance_index : 0);
    uvec4 velocity = floatBitsToUint(vec4(into_force_space(particle.velocity), hardness_at(particle.age)));

    if (item_index() >= count) return;
    positions[index] = position;
    velocities[index] = velocity;
    if (pair.x == no_bucket()) return;
    if (index == 0 || before != pair.x) bucket_ends[2 * pair.x] = index;
    if (index == count - 1 || after != pair.x) bucket_ends[2 * pair.x + 1] = index + 1;
}
