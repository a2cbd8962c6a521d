// Lists the visible sprites in slot order, with their sort keys, and writes the arguments of the sort and the draw.
#version 460
#include "dispatch.glsl"
#include "spheres.glsl"
#include "sprites_in.glsl"

#define RANKS(name) visible_##name
#define RANKS_SLOT SLOT_RANKS
#include "ranks.glsl"

layout(local_size_x = GROUP_SIZE) in;
layout(push_constant) uniform Push { GatherPush push; };
layout(binding = SLOT_LIST_OUT) writeonly restrict buffer ListOut { uvec2 list_out[]; };
layout(binding = SLOT_TALLY) restrict buffer TallyBlock { Tally tally; };

// Orders as the floats do. The view looks down -Z, so ascending Z is far to near.
uint sort_key(float z) {
    uint bits = floatBitsToUint(z);
    return bits ^ (bits >> 31 != 0 ? 0xffffffffu : 0x80000000u);
}

uint level_start(uint level) { return level < LEVELS ? visible_word(level * push.room / 32).y : visible_total; }

void write_tally() {
    uint tiles = divide_up(visible_total, SORT_TILE);
    tally.jobs[SORT_TILES] = work_for(tiles, 1);
    tally.jobs[SORT_SERIAL_TILES] = work_for(tiles, SORT_LANES);
    tally.jobs[SORT_SCAN] = work_for(tiles * 256, SCAN_BLOCK);
    for (uint level = 0; level < LEVELS; level++) {
        uint count = level_start(level + 1) - level_start(level);
        uint vertices = LEVELS > 1 ? sphere_vertices(level) : push.vertices;
        bool instanced = LEVELS > 1 || PATH == PATH_INSTANCED;
        tally.draws[level] = instanced ? uvec4(vertices, count, 0, 0) : uvec4(vertices * count, 1, 0, 0);
        tally.firsts[level] = level_start(level);
    }
    tally.visible = visible_total;
    tally.culled = tally.culled_so_far;
    tally.culled_so_far = 0;
}

void main() {
    if (item_index() == 0) write_tally();
    uint first = group_index() * GATHER_ROUNDS * GROUP_SIZE, end = first + GATHER_ROUNDS * GROUP_SIZE;
    if (first >= LEVELS * push.room) return;

    // Spare capacity and splatted sprites leave long stretches of the mask empty.
    uvec2 last_word = visible_word(end / 32 - 1);
    if (last_word.y + bitCount(last_word.x) == visible_word(first / 32).y) return;

    for (uint bit = first + gl_LocalInvocationIndex; bit < end; bit += GROUP_SIZE) {
        bool listed;
        uint place = visible_before(bit, listed);
        uint slot = LEVELS > 1 ? bit % push.room : bit;
        if (listed) list_out[place] = uvec2(SORTED ? sort_key(load_sprite(slot).position.z) : 0, slot);
    }
}
