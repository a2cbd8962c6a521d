// Writes what the substeps have made of each particle, by slot, for the update to follow.
#version 460
#include "matter/points.glsl"
#include "matter/sparse_grid.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(binding = BINDING_PAIRS_IN) readonly restrict buffer PairsIn { uvec2 pairs_in[]; };
layout(binding = BINDING_INTERACTIONS) writeonly restrict buffer Interactions { MatterStep steps[]; };

void main() {
    Point point = load_point(clamped_index(arguments.pairs));
    enter_instance(point.owner);
    float metres_a_second = rules.cell / rules.substep;
    vec3 mean_velocity = point.moved / float(rules.substeps), last_change = point.velocity - mean_velocity;

    MatterStep result;
    result.mean_velocity = from_effect_space(mean_velocity * metres_a_second);
    result.is_solved = uint(point.owner != NO_OWNER);
    result.last_change = from_effect_space(last_change * metres_a_second) * float(result.is_solved);
    result.pad = 0;
    result.state = pack_matter(rescaled(point.state, 1 / rules.substep_share));
    if (item_index() < arguments.pairs) steps[pairs_in[item_index()].y] = result;
}
