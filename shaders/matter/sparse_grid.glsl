// The grid on which liquid and sand exchange momentum. Lengths are in cells, and times in substeps.
//
// Only the blocks of 4 × 4 × 4 nodes that are near a particle have memory. A hash table lists them, and a block's place
// in that table is also the place of its nodes. Each instance has a table of its own, one after another.
#ifndef SPARSE_GRID_GLSL
#define SPARSE_GRID_GLSL
#include "particle/attributes.glsl"

layout(binding = BINDING_MATTER_RULES) uniform RulesBlock { MatterRules rules; };

const uint NO_BLOCK = ~0u;
const uint NO_OWNER = ~0u;

uint table_length() { return rules.homes + MOST_PROBES; }

// Nodes are numbered from the grid's lowest corner, and positions are measured from its middle.
//
// Zero is no block's key. Lower blocks have greater keys, so spray is the first to lose its place in a full table.
uint key_of(uvec3 block) { return 1u << 30 | (1023 - block.y) << 20 | block.z << 10 | block.x; }
uvec3 block_of(uint key) { return uvec3(key, 1023 - (key >> 20), key >> 10) & 1023u; }

// A key lies at its home, or in one of the MOST_PROBES - 1 places after it.
uint home_of(uint key, uint owner) { return owner * table_length() + hash(key) % rules.homes; }

// The 3 × 3 × 3 nodes around a particle.
struct Stencil {
    uvec3 first;
    // From the particle to that node.
    vec3 offset;
    bool is_in_grid;
};

Stencil stencil_at(vec3 position, uint owner) {
    bool is_in_grid = all(bvec4(lessThan(abs(position), vec3(GRID_REACH - 4)), owner != NO_OWNER));
    position = mix(vec3(0), position, bvec3(is_in_grid));
    vec3 first = floor(position - 0.5);
    return Stencil(uvec3(first + GRID_REACH), first - position, is_in_grid);
}

// A quadratic B-spline along each axis. The weights of a stencil's nodes add up to 1.
float weight_at(vec3 offset) {
    vec3 size = abs(offset);
    vec3 weights = mix(0.5 * (1.5 - size) * (1.5 - size), 0.75 - size * size, lessThan(size, vec3(0.5)));
    return weights.x * weights.y * weights.z;
}

// A stencil reaches into at most 2 × 2 × 2 blocks. This is the key of one of those, or zero if it does not reach it.
uint key_at_corner(Stencil stencil, uint corner) {
    uvec3 block = stencil.first / 4 + (uvec3(corner, corner >> 1, corner >> 2) & 1u);
    bool is_reached = all(bvec4(lessThanEqual(block, (stencil.first + 2) / 4), stencil.is_in_grid));
    return mix(0u, key_of(block), is_reached);
}

#endif
