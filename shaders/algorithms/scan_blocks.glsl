// The first half of a prefix sum: each workgroup sums within one block. `scan_output.glsl` describes the result.
//
// Bits and counts are two shaders, not one with a specialization constant, because only the first writes its input.
// The validation layer ignores specialization, and would report hazards for the write that the second never makes.
#include "algorithms/scan_workgroup.glsl"
#include "common/dispatch.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(push_constant) uniform Push { ScanPush push; };
layout(binding = BINDING_DISPATCHES) readonly restrict buffer Dispatches { DispatchArguments dispatches[]; };
layout(binding = BINDING_SCAN_OUTPUT) writeonly restrict buffer ScanOutput { uint total; uvec2 entries[]; };

#ifdef SCAN_BITS
layout(binding = BINDING_SCAN_INPUT) restrict buffer ScanInput { uint inputs[]; };
uint weight_of(uint word) { return bitCount(word); }
#else
layout(binding = BINDING_SCAN_INPUT) readonly restrict buffer ScanInput { uint inputs[]; };
uint weight_of(uint word) { return word; }
#endif

// The words that each invocation handles.
const uint RUN = SCAN_BLOCK / WORKGROUP_SIZE;

void main() {
    // The count may have been written for a larger buffer that has since been replaced.
    uint count = min(dispatches[push.dispatch].count, inputs.length());
    uint block = workgroup_index(), first = block * SCAN_BLOCK + local_index() * RUN;
    if (block * SCAN_BLOCK >= count) return;

    uint words[RUN], sum = 0;
    [[unroll]] for (uint i = 0; i < RUN; i++) {
        words[i] = first + i < count ? inputs[first + i] : 0;
#ifdef SCAN_BITS
        if (words[i] != 0) inputs[first + i] = 0;
#endif
        sum += weight_of(words[i]);
    }
    WorkgroupScan scan = workgroup_scan(sum);
    sum = scan.before;
    [[unroll]] for (uint i = 0; i < RUN; i++) {
        entries[first + i + block + 1] = uvec2(words[i], sum);
        sum += weight_of(words[i]);
    }
    if (local_index() == 0) entries[block * (SCAN_BLOCK + 1)] = uvec2(scan.total, 0);
}
