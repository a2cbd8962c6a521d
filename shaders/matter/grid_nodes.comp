// Turns each node's sums into a velocity that respects the colliders. It also empties the sums, and the other table of
// blocks, for the next substep.
#version 460
#include "common/dispatch.glsl"
#include "matter/sparse_grid.glsl"
#include "simulate/collision_response.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(binding = BINDING_BLOCKS_IN) readonly restrict buffer BlocksIn { uint blocks_in[]; };
layout(binding = BINDING_BLOCKS_OUT) writeonly restrict buffer BlocksOut { uint blocks_out[]; };
layout(binding = BINDING_NODE_SUMS) restrict buffer NodeSums { ivec4 node_sums[]; };
// Each velocity is followed by the share of the space around the node that is matter or solid.
layout(binding = BINDING_NODE_VELOCITIES) writeonly restrict buffer NodeVelocities { vec4 node_velocities[]; };

// A node within WALL_REACH of a collider cannot move into it. `open` becomes the share of its space outside them all.
vec3 stopped_by_colliders(vec3 node, vec3 velocity, inout float open) {
    vec3 in_world = from_instance(rules.origin + node * rules.cell) + (INSTANCED ? placement.position : vec3(0));
    float scale = INSTANCED ? placement.scale : 1;
    FOR_EACH_COLLIDER(i, {
        SurfaceDistance here = distance_to(i, in_world);
        // A depth collider has no normal where it is not.
        float gap = mix(here.gap / (rules.cell * scale), NEVER, here.normal == vec3(0));
        vec3 normal = into_instance(here.normal) * scale;
        vec3 own = into_instance(scene.colliders.list[i].velocity) * (rules.substep / rules.cell);
        vec3 stopped = own + bounce(velocity - own, normal, 0, scene.colliders.list[i].friction);
        velocity = mix(velocity, stopped, bvec3(all(bvec2(gap < WALL_REACH, dot(velocity - own, normal) < 0))));
        open *= smoothstep(-1.2, 1.2, gap);
    })
    return velocity;
}

void main() {
    uint index = item_index(), place = index / BLOCK_NODES, within = index % BLOCK_NODES;
    if (place >= blocks_in.length()) return;
    if (within == 0) blocks_out[place] = 0;
    uint key = blocks_in[place];
    if (key == 0) return;

    ivec4 sums = node_sums[index];
    node_sums[index] = ivec4(0);
    vec4 result = vec4(0);
    if (sums.w != 0) {
        enter_instance(place / table_length());
        vec3 node = vec3(4 * block_of(key) + uvec3(within, within / 4, within / 16) % 4) - GRID_REACH;
        float mass = float(uint(sums.w)), open = 1;
        vec3 velocity = stopped_by_colliders(node, vec3(sums.xyz) / mass, open);
        result = vec4(clamp(velocity, -FASTEST_MATTER, FASTEST_MATTER), mass / FULL_NODE + 1 - open);
    }
    node_velocities[index] = result;
}
