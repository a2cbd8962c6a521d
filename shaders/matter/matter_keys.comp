// Pairs each slot with its block, for the radix sort. The order changes no result. It puts particles that share nodes
// in one workgroup, so the key can be short, and blocks that are far apart may share one.
#version 460
#include "algorithms/radix_sort_arguments.glsl"
#include "matter/sparse_grid.glsl"
#include "particle/state_in.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(binding = BINDING_COUNTERS) readonly restrict buffer Counters { EmitterCounters counters; };
layout(binding = BINDING_SORT_ARGUMENTS) writeonly restrict buffer Arguments { SortArguments arguments; };
layout(binding = BINDING_PAIRS_OUT) writeonly restrict buffer PairsOut { uvec2 pairs_out[]; };

void main() {
    uint index = item_index(), slots = counters.dispatches[DISPATCH_SLOTS].count;
    if (index == 0) arguments = sort_arguments_for(slots);

    Particle particle = load_state(clamped_index(max(slots, 1)));
    enter_instance(instance_of(particle.id));
    vec3 position = (point_in_effect_space(particle.position) - rules.origin) / rules.cell;
    uvec3 block = stencil_at(position, 0).first / 4;
    uint key = (block.y % 16 << 12 | block.z % 64 << 6 | block.x % 64) + (INSTANCED ? hash(instance_index) : 0);
    if (index < slots) pairs_out[index] = uvec2(key & LAST_MATTER_KEY, index);
}
