// The first half of a prefix sum: within each block. `ranks.glsl` describes the result.
// With SCAN_BITS it sums set bits, and clears the mask for its next use.
#version 460
#include "dispatch.glsl"
#include "group_scan.glsl"

layout(local_size_x = GROUP_SIZE) in;
layout(push_constant) uniform Push { ScanPush push; };
layout(binding = SLOT_JOBS) readonly restrict buffer Jobs { Work jobs[]; };
layout(binding = SLOT_MARKS) restrict buffer Marks { uint marks[]; };
layout(binding = SLOT_RANKS) writeonly restrict buffer Ranks { uint total; uvec2 entries[]; };

const uint RUN = SCAN_BLOCK / GROUP_SIZE;

uint weight_of(uint word) { return SCAN_BITS ? bitCount(word) : word; }

void main() {
    // The job can be longer than the buffer in the step that shrinks an emitter.
    uint count = min(jobs[push.job].count, marks.length());
    uint block = group_index(), first = item_index() * RUN;
    if (block * SCAN_BLOCK >= count) return;

    uint words[RUN], sum = 0;
    [[unroll]] for (uint i = 0; i < RUN; i++) {
        words[i] = first + i < count ? marks[first + i] : 0;
        if (SCAN_BITS && words[i] != 0) marks[first + i] = 0;
        sum += weight_of(words[i]);
    }
    sum = group_scan(sum);
    [[unroll]] for (uint i = 0; i < RUN; i++) {
        entries[first + i + block + 1] = uvec2(words[i], sum);
        sum += weight_of(words[i]);
    }
    if (gl_LocalInvocationIndex == GROUP_SIZE - 1) entries[block * (SCAN_BLOCK + 1)] = uvec2(sum, 0);
}
