// Gives each particle the velocity of the nodes around it, and its gradient. The particle moves and deforms by those.
#version 460
#define WRITES_POINTS
#include "matter/claim_blocks.glsl"
#include "matter/find_blocks.glsl"
#include "matter/materials.glsl"
#include "matter/points.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(binding = BINDING_NODE_VELOCITIES) readonly restrict buffer NodeVelocities { uvec4 node_velocities[]; };
QUAD_LOADER(node_at, node_velocities, BINDING_NODE_VELOCITIES)

void main() {
    // An invocation past the end reads the buffer's last point, which is a spare that nothing writes.
    uint index = item_index() < arguments.pairs ? item_index() : points.length() / POINT_PLANES - 1;
    Point point = load_point(index);
    if (item_index() >= arguments.pairs) point.owner = NO_OWNER;
    Stencil stencil = stencil_at(point.start + point.moved, point.owner);
    Blocks blocks = find_blocks(stencil, point.owner);

    vec4 mean = vec4(0);
    mat3 gradient = mat3(0);
    [[dont_unroll]] for (uint row = 0; row < 9; row++) {
        [[unroll]] for (uint x = 0; x < 3; x++) {
            uvec3 along = uvec3(x, row % 3, row / 3);
            vec3 offset = stencil.offset + along;
            vec4 node = uintBitsToFloat(node_at(index_of(stencil.first + along, stencil, blocks))) * weight_at(offset);
            mean += node;
            gradient += outerProduct(node.xyz, 4 * offset);
        }
    }
    if (!blocks.are_all_found) {
        mean = vec4(forced_velocity(point), 0);
        gradient = mat3(0);
    }
    point.velocity = mean.xyz;
    point.moved += point.velocity;
    point.state = deformed(point.state, gradient, mean.w);

    if (point.owner != NO_OWNER) store_changes(index, point);
    claim_blocks(stencil_at(point.start + point.moved, point.owner), point.owner);
}
