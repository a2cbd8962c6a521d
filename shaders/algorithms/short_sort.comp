// Sorts a short list of (key, value) pairs in one dispatch: a bitonic sort in one workgroup's shared memory. Pairs with
// equal keys are put in order of value.
#version 460
#include "common/prelude.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(binding = BINDING_SORT_ARGUMENTS) readonly restrict buffer Arguments { SortArguments arguments; };
layout(binding = BINDING_PAIRS_OUT) restrict buffer Pairs { uvec2 pairs[]; };  // key, value

shared uvec2 items[SHORT_SORT];

bool comes_before(uvec2 a, uvec2 b) { return a.x != b.x ? a.x < b.x : a.y < b.y; }

void main() {
    uint count = min(arguments.pairs, SHORT_SORT), lane = gl_LocalInvocationIndex;
    // The network needs a power of two, so the list is filled up with pairs that sort last.
    uint padded = 2u << findMSB(max(count, 2) - 1);
    for (uint i = lane; i < padded; i += WORKGROUP_SIZE) items[i] = i < count ? pairs[i] : uvec2(~0u);
    barrier();

    // Each round merges sorted runs into runs twice as long, which ascend and descend by turns.
    for (uint run = 2; run <= padded; run *= 2) {
        for (uint gap = run / 2; gap > 0; gap /= 2) {
            for (uint comparison = lane; comparison < padded / 2; comparison += WORKGROUP_SIZE) {
                uint low = 2 * comparison - (comparison & (gap - 1)), high = low + gap;
                uvec2 a = items[low], b = items[high];
                bool ascends = (low & run) == 0;
                if (comes_before(b, a) == ascends) {
                    items[low] = b;
                    items[high] = a;
                }
            }
            barrier();
        }
    }
    for (uint i = lane; i < count; i += WORKGROUP_SIZE) pairs[i] = items[i];
}
