// Takes each of this step's dead off its instance's count. Sums of integers are the same in any order.
#version 460
#include "common/dispatch.glsl"
#include "particle/instance.glsl"
#include "particle/state_in.glsl"
#include "simulate/deaths.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(binding = BINDING_COUNTERS) readonly restrict buffer Counters { EmitterCounters counters; };
layout(binding = BINDING_INSTANCE_COUNTS) restrict buffer Counts { InstanceCounts counts[]; };

// It is dispatched as the prefix sum is, with a workgroup for each block of the death mask's words.
void main() {
    uint block = workgroup_index() * SCAN_BLOCK;
    uint end = min(block + SCAN_BLOCK, counters.dispatches[DISPATCH_SCAN_DEATHS].count);
    for (uint word = block + gl_LocalInvocationIndex; word < end; word += WORKGROUP_SIZE) {
        for (uint bits = deaths_word(word).x; bits != 0; bits &= bits - 1) {
            uint owner = instance_of(load_state(32 * word + findLSB(bits)).id);
            atomicAdd(counts[min(owner, counts.length() - 1)].alive, ~0u);  // subtracts one
        }
    }
    SHOW_AS_WRITTEN(counts[0].alive);
}
