// Writes each particle of a ribbon as a head, and a key that sorts it by instance and then from oldest to youngest.
#version 460
#include "algorithms/radix_sort_arguments.glsl"
#include "cull/orientation.glsl"
#include "trails/trail_head.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(binding = BINDING_INSTANCE_COUNTS) readonly restrict buffer Counts { InstanceCounts counts[]; };
layout(binding = BINDING_PAIRS_OUT) writeonly restrict buffer Pairs { uvec2 pairs[]; };  // key, slot
layout(binding = BINDING_SORT_ARGUMENTS) writeonly restrict buffer Arguments { SortArguments arguments; };

// Ids wrap around, so they are counted from the latest. No key has all its bits set, which is that of the dead.
uint key_of(uint id) {
    if (!INSTANCED) return id - counters.first_id + 0x80000000u;
    // An instance's sub-emitter has hashes for ids. Its particles stay in the order of their slots.
    if (HAS_PARENT) return id_of_birth(0);
    return id_of_birth(id - counts[instance_index].first_id - counts[instance_index].births - 1);
}

void main() {
    uint slots = min(counters.dispatches[DISPATCH_SLOTS].count, heads.length()), slot = clamped_index(max(slots, 1));
    if (item_index() == 0) arguments = sort_arguments_for(slots);
    if (workgroup_index() * WORKGROUP_SIZE >= slots) return;

    InterpolatedParticle now = interpolate(slot);
    bool exists = !is_dead(now.particle) && !is_gone();
    TrailHead head = head_of(exists, now.particle, now.appearance, TrailHeadPush(1, 1, vec2(0)), 0);
    if (IS_FLAT || FACING == FACING_AXIS) {
        vec3 direction = rotate(turn_of_plane(), flat_normal(now.particle));
        head.direction = pack_direction(mat3(scene.camera.from_world) * direction);
    }
    uint key = key_of(now.particle.id);
    if (item_index() < slots) {
        heads[slot] = head;
        pairs[slot] = uvec2(exists ? key : ~0u, slot);
    }
}
