// Stream compaction: turns the mask of visible sprites into the draw list, in slot order and with sort keys. It also
// writes the arguments of the sort and of the indirect draws.
#version 460
#include "algorithms/radix_sort_arguments.glsl"
#include "common/dispatch.glsl"
#include "draw/list_command.glsl"
#include "draw/mesh_particles.glsl"
#include "draw/sprites.glsl"
#include "strips/strip_joints.glsl"

#define SCAN(name) visible_##name
#define SCAN_BINDING BINDING_VISIBLE_SCAN
#include "algorithms/scan_output.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(push_constant) uniform Push { CompactPush push; };
layout(binding = BINDING_DRAW_LIST) writeonly restrict buffer DrawList { uvec2 draw_list[]; };  // key, slot
layout(binding = BINDING_DRAW_COUNTERS) restrict buffer DrawCountersBlock { DrawCounters draw_counters; };

// An integer that sorts in the same order as `z`. The view looks down -Z, so ascending Z is far to near.
uint sort_key(float z) {
    uint bits = floatBitsToUint(z);
    return bits ^ (bits >> 31 != 0 ? 0xffffffffu : 0x80000000u);
}

// A piece of a strip is sorted by its middle.
float depth_of(uint slot) {
    Sprite sprite = load_sprite(slot);
    if (!HAS_STRIPS) return sprite.position.z;
    return 0.5 * (sprite.position.z + load_sprite(slot + uint(is_joint(sprite))).position.z);
}

uint level_start(uint level) { return level < LEVELS ? visible_word(level * push.slots / 32).y : visible_total; }

void write_draw_counters() {
    draw_counters.sort = sort_arguments_for(visible_total);
    draw_counters.each_listed = dispatch_for(visible_total, WORKGROUP_SIZE);
    for (uint level = 0; level < LEVELS; level++) {
        uint count = level_start(level + 1) - level_start(level);
        // The faint level draws the coarsest sphere.
        uint vertices = FORM == FORM_SPHERE ? sphere_indices(level % SPHERE_LEVELS) : push.vertices;
        draw_counters.draws[level] = DrawArguments(draw_list_words(count, vertices), 0, level_start(level), count, 0);
    }
    draw_counters.culled = draw_counters.culled_sum;
    draw_counters.culled_sum = 0;
}

void main() {
    if (item_index() == 0) write_draw_counters();
    uint first = workgroup_index() * COMPACT_ROUNDS * WORKGROUP_SIZE;
    uint end = first + COMPACT_ROUNDS * WORKGROUP_SIZE;
    if (first >= LEVELS * push.slots) return;

    // Spare capacity and splatted sprites leave long stretches of the mask empty.
    uvec2 last_word = visible_word(end / 32 - 1);
    if (last_word.y + bitCount(last_word.x) == visible_word(first / 32).y) return;

    for (uint bit = first + gl_LocalInvocationIndex; bit < end; bit += WORKGROUP_SIZE) {
        bool listed;
        uint place = visible_before(bit, listed);
        uint slot = LEVELS > 1 ? bit % push.slots : bit;
        if (listed) draw_list[place] = uvec2(SORTED ? sort_key(depth_of(slot)) : 0, slot);
    }
}
