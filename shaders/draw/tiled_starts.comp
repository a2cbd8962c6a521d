// The tiled path, after the sort: a binary search for where each bin's pairs start. The next bin's start is its end.
#version 460
#include "common/dispatch.glsl"
#include "draw/tiled_bins.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(binding = BINDING_TILE_PLAN) readonly restrict buffer Plan { TilePlan plan; };
layout(binding = BINDING_PAIRS_IN) readonly restrict buffer PairsIn { uvec2 pairs[]; };  // key, slot
layout(binding = BINDING_BIN_STARTS) writeonly restrict buffer BinStarts { uint bin_starts[]; };

void main() {
    uint bin = item_index(), low = 0, high = plan.sort.pairs;
    if (bin >= bin_starts.length()) return;
    while (low < high) {
        uint middle = (low + high) / 2;
        if (bin_of_key(pairs[middle].x) < bin) low = middle + 1; else high = middle;
    }
    bin_starts[bin] = low;
}
