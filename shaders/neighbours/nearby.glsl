// Visits the particles in the 27 cells around one.
//
// The work has a bound, however many particles share a cell. Each bucket is cut into *layers* of NEIGHBOURS_PER_CELL,
// and a particle meets only its own layer of each bucket. So if one meets another, the other meets it too, and momentum
// is conserved even past the bound. The sort is stable, so sums are taken in the same order in every run.
//
// The invocations of a subgroup wait for the one with the most to do. So the cells are taken three at a time, as nine
// *rows* along X, whose lengths differ less than those of single cells do.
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

// The sorted indices that `member` meets in a cell, as the first and their number.
uvec2 layer_in_cell(Member member, ivec3 cell) {
    uvec2 bucket = bucket_at(bucket_of(cell, member.owner));
    uint first = bucket.x + member.layer_start;
    return uvec2(first, mix(0, min(max(bucket.y, first) - first, NEIGHBOURS_PER_CELL), member.takes_part));
}

// The particles of three cells, numbered as one run of *candidates*.
struct Row {
    uvec3 ends;     // where each cell's candidates end
    uvec3 offsets;  // added to a candidate of each cell, this gives its sorted index
};

const int ROWS = 9;
const int OWN_ROW = 4;

Row row_near(Member member, int row) {
    ivec3 middle = cell_of(member.position) + ivec3(0, row % 3 - 1, row / 3 - 1);
    uvec2 left = layer_in_cell(member, middle - ivec3(1, 0, 0)), center = layer_in_cell(member, middle);
    uvec2 right = layer_in_cell(member, middle + ivec3(1, 0, 0));
    uvec3 starts = uvec3(0, left.y, left.y + center.y);
    return Row(starts + uvec3(left.y, center.y, right.y), uvec3(left.x, center.x, right.x) - starts);
}

struct Candidate {
    uint index;
    vec3 offset;    // from the member
    bool is_other;  // false for the member itself, and for those of other instances
};

Candidate candidate_in(Row row, uint number, Member member) {
    uint offset = mix(mix(row.offsets.z, row.offsets.y, number < row.ends.y), row.offsets.x, number < row.ends.x);
    uint index = number + offset;
    uvec4 place = position_at(index);
    bool is_other = all(bvec2(index != member.index, !INSTANCED || place.w == member.owner));
    return Candidate(index, uintBitsToFloat(place.xyz) - member.position, is_other);
}

// About one candidate in six is near enough to matter.
bool is_within_reach(Candidate candidate, Neighbourhood rules) {
    float reach = max(rules.flock_radius, rules.diameter);
    return all(bvec2(candidate.is_other, dot(candidate.offset, candidate.offset) < reach * reach));
}

// The first search leaves the second a mask of which of a row's first 32 candidates are within reach. Each particle
// has eight masks, in planes. Its own row has none, since about half of that row is within reach anyway.
uint mask_index(uint at, int row) { return index_in_planes(at, row - int(row > OWN_ROW), ROWS - 1); }

// How much a neighbour counts for a flock. It falls from 1 to 0 at the radius, so nothing jumps as one leaves.
float flock_weight(float distance_squared, float radius) { return max(1 - distance_squared / (radius * radius), 0); }

#endif
