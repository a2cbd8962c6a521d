// Advances every particle by one step, from one buffer into the other, and closes the gaps that last step's dead left.
//
// The gaps are known from the prefix sum of the last step's death mask. So survivors keep their order, and this
// kernel needs no shared memory and no barrier. The few that come near a collider are left to `collide.comp`, so
// that their neighbours do not wait on them.
#version 460
#include "dispatch.glsl"
#include "flight.glsl"
#include "state_in.glsl"
#include "state_out.glsl"

#define RANKS(name) deaths_##name
#define RANKS_SLOT SLOT_RANKS
#include "ranks.glsl"

layout(local_size_x = GROUP_SIZE) in;
layout(binding = SLOT_CENSUS) readonly restrict buffer CensusBlock { Census census; };
layout(binding = SLOT_TRAIL_IN) readonly restrict buffer TrailIn { vec4 trail_in[]; };
layout(binding = SLOT_TRAIL_OUT) writeonly restrict buffer TrailOut { vec4 trail_out[]; };
// A `Work`, word by word, since Metal has no atomics on part of a vector.
layout(binding = SLOT_JOBS) restrict buffer Near { uint columns, rows, layers, count; } near;
layout(binding = SLOT_LIST_OUT) writeonly restrict buffer NearList { uint near_slots[]; };

// Trails are stored point by point, newest first, so that neighbouring invocations touch neighbouring memory.
void carry_trail(uint from, uint to, vec3 position) {
    uint room_in = trail_in.length() / TRAIL_POINTS, room_out = trail_out.length() / TRAIL_POINTS;
    uint shift = motion.trail_advances;
    for (uint i = 0; i < TRAIL_POINTS; i++) {
        vec4 point = trail_in[(max(i, shift) - shift) * room_in + from];
        trail_out[i * room_out + to] = mix(point, vec4(position, 0), bvec4(i < shift));
    }
}

// The list's order differs from run to run, but the slots in it do not.
void leave_for_collide(uint slot, uint row_length) {
    uint place = atomicAdd(near.count, 1);
    near_slots[place] = slot;
    if (place % GROUP_SIZE == 0) atomicMax(near.rows, place / (GROUP_SIZE * row_length) + 1);
    SHOW_AS_WRITTEN(near.count);
}

void main() {
    uint slots = census.jobs[JOB_SLOTS].count, kept = census.kept, filled = census.filled, holes = census.holes;
    uint from = clamped_index(slots), row_length = near_row_length(slots);

    // Slots past `kept` hold the last step's births, and come after every hole. A whole population has no holes.
    uint to = from - holes;
    bool is_hole = false;
    if (from < (holes > 0 ? kept : 0)) {
        bool marked;
        uint dead_before = deaths_before(from, marked);
        to = from - (dead_before - min(dead_before, filled));
        is_hole = marked && dead_before >= filled;
    }
    bool fits = to < motion.capacity;

    Particle particle = load_particle(from);
    uint tag = load_tag(from);
    kick(particle);
    Particle before = particle;
    bool is_clear = advance_if_clear(particle);
    // One that died in the step of its birth has not been marked yet.
    if (!is_clear || is_dead(before)) particle = before;

    if (item_index() >= slots || is_hole || !fits) return;
    store_particle(to, particle, tag);
    mark_if_dead(to, particle);
    if (TRAIL_POINTS > 0) carry_trail(from, to, before.position);
    if (!is_clear && !is_dead(before)) leave_for_collide(to, row_length);
}
