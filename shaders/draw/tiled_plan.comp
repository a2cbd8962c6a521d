// The tiled path, second step: one workgroup chooses the size of the bins, and gives each chunk its place among the
// pairs. If the sprites fit, it empties the raster draw that would otherwise take them.
#version 460
#include "algorithms/radix_sort_arguments.glsl"
#include "algorithms/scan_workgroup.glsl"
#include "common/dispatch.glsl"
#include "draw/tiled_bins.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(push_constant) uniform Push { TilePlanPush push; };
layout(binding = BINDING_DRAW_COUNTERS) restrict buffer DrawCountersBlock { DrawCounters draw_counters; };
// The counts of each chunk. The first of them is replaced with the number of pairs before the chunk.
layout(binding = BINDING_CHUNK_PAIRS) restrict buffer ChunkPairs { uint chunk_pairs[][BIN_LEVELS]; };
layout(binding = BINDING_TILE_PLAN) writeonly restrict buffer Plan { TilePlan plan; };

shared uint totals[BIN_LEVELS];
// A bit for each level whose total has passed the room. That total may then wrap around.
shared uint overflowed;

// The sorted pairs are cut at each multiple of SEGMENT, and each cut gives every tile of its bin one more layer.
uint spare_layers_needed(uint pairs, uint level) { return (max(pairs, 1) - 1) / SEGMENT << 2 * level; }

// Larger bins make fewer pairs to sort, but more tiles must look at each. Sorting a pair costs about three looks.
float cost_of(uint level) {
    uint pairs = totals[level];
    bvec3 fits = bvec3(level >= push.finest_level, (overflowed >> level & 1) == 0,
        spare_layers_needed(pairs, level) <= SPARE_LAYERS);
    return mix(NEVER, float(pairs) * float(3 + (1u << 2 * level)), all(fits));
}

void main() {
    // The depth sort's pairs are the entries of the draw list, so there is one for each sprite.
    uint sprites = draw_counters.sort.pairs, lane = local_index();
    uint chunks = divide_up(sprites, CHUNK), run = divide_up(chunks, WORKGROUP_SIZE);
    uint first = lane * run, end = min(first + run, chunks);
    if (lane < BIN_LEVELS) totals[lane] = 0;
    if (lane == 0) overflowed = 0;
    barrier();

    // A sum stops once it is too large to fit, so that a total cannot wrap around before that is noticed.
    [[unroll]] for (uint level = 0; level < BIN_LEVELS; level++) {
        uint sum = 0;
        for (uint chunk = first; chunk < end; chunk++) sum = min(sum + chunk_pairs[chunk][level], push.most_pairs + 1);
        if (atomicAdd(totals[level], sum) + sum > push.most_pairs) atomicOr(overflowed, 1u << level);
    }
    barrier();

    uint best = 0;
    [[unroll]] for (uint level = 1; level < BIN_LEVELS; level++) best = cost_of(level) < cost_of(best) ? level : best;
    bool fits = cost_of(best) < NEVER;

    uint sum = 0;
    for (uint chunk = first; chunk < end; chunk++) sum += chunk_pairs[chunk][best];
    uint place = workgroup_scan(sum).before;
    for (uint chunk = first; chunk < end; chunk++) {
        uint pairs = chunk_pairs[chunk][best];
        chunk_pairs[chunk][0] = place;
        place += pairs;
    }

    if (lane != 0) return;
    uint pairs = fits ? totals[best] : 0;
    uint layers = uint(pairs > 0) * (push.tiles + spare_layers_needed(pairs, best));
    uint level = max(best, push.finest_level);
    plan = TilePlan(sort_arguments_for(pairs), dispatch_for(layers, push.layers_per_workgroup), level, 0, vec2(0));
    draw_counters.tiled = fits ? sprites : 0;
    if (fits) draw_counters.draws[0].words = uvec4(0);
}
