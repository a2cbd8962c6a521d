// The tiled path, third step: writes a pair for each bin that each sprite touches, in the order of the draw list.
#version 460
#define COPY_UNIFORMS
#include "algorithms/scan_workgroup.glsl"
#include "common/dispatch.glsl"
#include "draw/sprite_list.glsl"
#include "draw/tiled_bins.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(binding = BINDING_TILE_PLAN) readonly restrict buffer Plan { TilePlan plan; };
layout(binding = BINDING_BOUNDS) readonly restrict buffer Bounds { uvec2 bounds[]; };
PAIR_LOADER(bounds_at, bounds, BINDING_BOUNDS)
layout(binding = BINDING_CHUNK_PAIRS) readonly restrict buffer ChunkPairs { uint chunk_pairs[][BIN_LEVELS]; };
layout(binding = BINDING_PAIRS_OUT) writeonly restrict buffer PairsOut { uvec2 pairs[]; };  // key, slot

void main() {
    uint sprites = draw_counters.tiled, level = plan.level;
    uint first = workgroup_index() * CHUNK + local_index() * SPRITE_RUN;
    if (workgroup_index() * CHUNK >= sprites) return;

    uint end = min(first + SPRITE_RUN, sprites), sum = 0;
    for (uint index = first; index < end; index++) sum += bins_touched(unpack_box(bounds_at(index)), level);
    uint place = chunk_pairs[workgroup_index()][0] + workgroup_scan(sum).before;

    // Each round writes one pair. With a loop for each sprite, every lane would wait for the one with the largest.
    uint shift = bin_shift(level), bins_across = grid_size(level).x;
    uvec2 offset = uvec2(0);
    for (uint index = first; index < end;) {
        Box box = unpack_box(bounds_at(index));
        uvec2 bin = (box.first >> shift) + offset, last = box.last >> shift;
        bool is_empty = box.first.x > box.last.x;
        uint key = bin.y * bins_across + bin.x | cells_touched(box, bin << shift, level);
        if (!is_empty) pairs[place++] = uvec2(key, list_entry(index).y);

        offset = bin.x < last.x ? uvec2(offset.x + 1, offset.y) : uvec2(0, offset.y + 1);
        if (all(greaterThanEqual(bin, last))) {
            offset = uvec2(0);
            index++;
        }
    }
}
