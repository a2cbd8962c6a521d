// Visits the particles in the 27 cells around one.
//
// The work has a bound, however many particles share a cell. Each bucket is cut into *layers* of NEIGHBOURS_PER_CELL,
// and a particle meets only its own layer of each bucket. So if one meets another, the other meets it too, and momentum
// is conserved even past the bound. The sort is stable, so sums are taken in the same order in every run.
#ifndef NEARBY_GLSL
#define NEARBY_GLSL
#include "common/dispatch.glsl"
#include "common/texel_loads.glsl"
#include "neighbours/grid.glsl"

layout(binding = BINDING_SORT_ARGUMENTS) readonly restrict buffer Arguments { SortArguments arguments; };
layout(binding = BINDING_PAIRS_IN) readonly restrict buffer PairsIn { uvec2 pairs_in[]; };
layout(binding = BINDING_BUCKETS) readonly restrict buffer Buckets { uvec2 buckets[]; };
layout(binding = BINDING_SORTED_POSITIONS) readonly restrict buffer Positions { uvec4 positions[]; };
PAIR_LOADER(bucket_at, buckets, BINDING_BUCKETS)
QUAD_LOADER(position_at, positions, BINDING_SORTED_POSITIONS)

// A particle, by its index in the sorted order.
struct Member {
    uint index;
    uint slot;
    bool takes_part;
    vec3 position;
    uint owner;        // its instance
    uint layer_start;  // how many of its bucket are in earlier layers
};

Member member_at(uint index) {
    uvec2 pair = pairs_in[index];
    uvec4 position = position_at(index);
    uint rank = index - bucket_at(min(pair.x, no_bucket() - 1)).x;
    uint layer_start = rank - rank % NEIGHBOURS_PER_CELL;
    return Member(index, pair.y, pair.x != no_bucket(), uintBitsToFloat(position.xyz), position.w, layer_start);
}

// The sorted indices that `member` meets in one of the 27 cells, as the first and the end.
uvec2 layer_in_cell(Member member, ivec3 home, int cell) {
    uvec2 bucket = bucket_at(bucket_of(home + ivec3(cell % 3, cell / 3 % 3, cell / 9) - 1, member.owner));
    uint first = bucket.x + member.layer_start;
    return mix(uvec2(0), uvec2(first, min(first + NEIGHBOURS_PER_CELL, bucket.y)), bvec2(member.takes_part));
}

// Runs `action` with `other` set to the sorted index of each particle that `member` meets, and `offset` to the way
// there. Some are too far to matter. `is_other` is false for `member` itself, and for those of other instances.
#define FOR_EACH_NEARBY(member, action)                                                             \
    ivec3 home = cell_of(member.position);                                                          \
    [[dont_unroll]] for (int cell = 0; cell < 27; cell++) {                                         \
        uvec2 layer = layer_in_cell(member, home, cell);                                            \
        for (uint other = layer.x; other < layer.y; other++) {                                      \
            uvec4 place = position_at(other);                                                       \
            vec3 offset = uintBitsToFloat(place.xyz) - member.position;                             \
            bool is_other = all(bvec2(other != member.index, !INSTANCED || place.w == member.owner)); \
            action                                                                                  \
        }                                                                                           \
    }

// How much a neighbour counts for a flock. It falls from 1 to 0 at the radius, so nothing jumps as one leaves.
float flock_weight(float distance_squared, float radius) { return max(1 - distance_squared / (radius * radius), 0); }

#endif
