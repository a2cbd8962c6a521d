// Spreads each particle's mass and momentum over the 27 nodes around it. Its stress goes along, as a push on them.
//
// The sums are integers. Unlike floats, those come out the same in any order, so every run gives the same bytes.
#version 460
#include "matter/find_blocks.glsl"
#include "matter/materials.glsl"
#include "matter/points.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
// For each node, its momentum and then its mass.
layout(binding = BINDING_NODE_SUMS) restrict buffer NodeSums { int node_sums[]; };

// Over 200 particles add to each node, and a workgroup's are close together. With CACHES_NODES it sums them in shared
// memory first. Nodes that are 8 apart compete for a line there, and the loser adds to the buffer directly.
const uint CACHE_LINES = 8 * 8 * 8;
const uint NO_NODE = ~0u;
shared uint cached_nodes[CACHE_LINES];
shared int cached_sums[4][CACHE_LINES];

void add_to_buffer(uint index, ivec4 amounts) {
    [[unroll]] for (uint i = 0; i < 4; i++) atomicAdd(node_sums[4 * index + i], amounts[i]);
}

void add_to_node(uvec3 node, uint index, ivec4 amounts) {
    uint line = (node.z % 8 * 8 + node.y % 8) * 8 + node.x % 8, holder = 0;
    if (CACHES_NODES) holder = atomicCompSwap(cached_nodes[line], NO_NODE, index);
    if (CACHES_NODES && (holder == NO_NODE || holder == index)) {
        [[unroll]] for (uint i = 0; i < 4; i++) atomicAdd(cached_sums[i][line], amounts[i]);
    } else {
        add_to_buffer(index, amounts);
    }
}

void empty_cache() {
    for (uint line = gl_LocalInvocationIndex; line < CACHE_LINES; line += WORKGROUP_SIZE) {
        cached_nodes[line] = NO_NODE;
        [[unroll]] for (uint i = 0; i < 4; i++) cached_sums[i][line] = 0;
    }
    barrier();
}

// Four neighbouring invocations take the four words of a node, which a GPU adds in one go.
void flush_cache() {
    barrier();
    for (uint word = gl_LocalInvocationIndex; word < 4 * CACHE_LINES; word += WORKGROUP_SIZE) {
        uint index = cached_nodes[word / 4];
        if (index != NO_NODE) atomicAdd(node_sums[4 * index + word % 4], cached_sums[word % 4][word / 4]);
    }
}

void main() {
    if (CACHES_NODES) empty_cache();
    Point point = load_point(clamped_index(arguments.pairs));
    Stencil stencil = stencil_at(point.start + point.moved, point.owner);
    Blocks blocks = find_blocks(stencil, point.owner);

    // The velocity that it gives a node is linear in the offset. The 4 undoes the weights' second moment.
    vec3 velocity = forced_velocity(point);
    mat3 slope = point.state.gradient - 4 * stress_of(point.state);
    float mass = rules.mass;
    uint rows = blocks.are_all_found && item_index() < arguments.pairs ? 9 : 0;
    [[dont_unroll]] for (uint row = 0; row < rows; row++) {
        [[unroll]] for (uint x = 0; x < 3; x++) {
            uvec3 along = uvec3(x, row % 3, row / 3), node = stencil.first + along;
            vec3 offset = stencil.offset + along;
            vec4 amounts = vec4(velocity + slope * offset, 1) * (mass * weight_at(offset));
            add_to_node(node, index_of(node, stencil, blocks), ivec4(roundEven(amounts)));
        }
    }
    if (CACHES_NODES) flush_cache();
    SHOW_AS_WRITTEN(node_sums[0]);
}
