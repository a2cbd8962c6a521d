// The tiled path, first step: finds the box of pixels around each listed sprite. Each workgroup also counts the pairs
// that its chunk of the list would make at each size of bin.
#version 460
#define COPY_UNIFORMS
#include "common/dispatch.glsl"
#include "draw/sprite_list.glsl"
#include "draw/tiled_bins.glsl"
#include "draw/tiled_footprint.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(binding = BINDING_BOUNDS) writeonly restrict buffer Bounds { uvec2 bounds[]; };
layout(binding = BINDING_CHUNK_PAIRS) writeonly restrict buffer ChunkPairs { uint chunk_pairs[][BIN_LEVELS]; };

shared uint totals[BIN_LEVELS];

Box box_of(Sprite sprite) {
    vec4 edges = footprint_of(sprite).bounds;
    // A draw list from the CPU holds culled sprites too, with no extent. The second test also fails for NaN.
    if (sprite.extent == 0 || !all(lessThan(edges.xy, edges.zw))) return EMPTY_BOX;
    return Box(uvec2(edges.xy), uvec2(edges.zw) - 1);
}

void main() {
    uint sprites = list_length(), chunk = workgroup_index(), lane = gl_LocalInvocationIndex;
    if (chunk * CHUNK >= sprites) return;
    if (lane < BIN_LEVELS) totals[lane] = 0;
    barrier();

    uint pairs[BIN_LEVELS];
    [[unroll]] for (uint level = 0; level < BIN_LEVELS; level++) pairs[level] = 0;
    for (uint index = chunk * CHUNK + lane; index < min((chunk + 1) * CHUNK, sprites); index += WORKGROUP_SIZE) {
        Box box = box_of(load_sprite(listed_slot(index)));
        bounds[index] = pack_box(box);
        [[unroll]] for (uint level = 0; level < BIN_LEVELS; level++) pairs[level] += bins_touched(box, level);
    }
    [[unroll]] for (uint level = 0; level < BIN_LEVELS; level++) atomicAdd(totals[level], pairs[level]);
    barrier();
    if (lane < BIN_LEVELS) chunk_pairs[chunk][lane] = totals[lane];
}
