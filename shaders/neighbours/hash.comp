// Pairs each slot with its bucket, for the radix sort, and empties the table.
#version 460
#include "algorithms/radix_sort_arguments.glsl"
#include "neighbours/grid.glsl"
#include "particle/state_in.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(binding = BINDING_COUNTERS) readonly restrict buffer Counters { EmitterCounters counters; };
layout(binding = BINDING_SORT_ARGUMENTS) writeonly restrict buffer Arguments { SortArguments arguments; };
layout(binding = BINDING_PAIRS_OUT) writeonly restrict buffer PairsOut { uvec2 pairs_out[]; };
layout(binding = BINDING_BUCKETS) writeonly restrict buffer Buckets { uvec2 buckets[]; };

void main() {
    uint index = item_index(), slots = counters.dispatches[DISPATCH_SLOTS].count;
    if (index == 0) arguments = sort_arguments_for(slots);
    if (index < no_bucket()) buckets[index] = uvec2(0);

    Particle particle = load_state(clamped_index(max(slots, 1)));
    enter_instance(instance_of(particle.id));
    uint bucket = bucket_of(cell_of(position_in_grid(particle)), INSTANCED ? instance_index : 0);
    bool takes_part = !is_dead(particle) && !is_gone() && !is_frozen();
    if (index < slots) pairs_out[index] = uvec2(takes_part ? bucket : no_bucket(), index);
}
