// Advances every particle by one step, from one buffer into the other, and closes the gaps that last step's dead left.
//
// The gaps are known from the prefix sum of the last step's death mask. So survivors keep their order, and this
// kernel needs no shared memory, no barrier, and an atomic only for a death.
#version 460
#include "dispatch.glsl"
#include "flight.glsl"
#include "state_in.glsl"

#define RANKS(name) deaths_##name
#define RANKS_SLOT SLOT_RANKS
#include "ranks.glsl"

layout(local_size_x = GROUP_SIZE) in;
layout(binding = SLOT_CENSUS) readonly restrict buffer CensusBlock { Census census; };
layout(binding = SLOT_TRAIL_IN) readonly restrict buffer TrailIn { vec4 trail_in[]; };
layout(binding = SLOT_STATE_OUT) writeonly restrict buffer StateOut { Particle items[]; } state_out[PAGES];
layout(binding = SLOT_TAGS_OUT) writeonly restrict buffer TagsOut { uint tags_out[]; };
layout(binding = SLOT_TRAIL_OUT) writeonly restrict buffer TrailOut { vec4 trail_out[]; };
layout(binding = SLOT_MARKS) restrict buffer Marks { uint died[]; };

// Trails are stored point by point, newest first, so that neighbouring invocations touch neighbouring memory.
void carry_trail(uint from, uint to, vec3 position) {
    uint room_in = trail_in.length() / TRAIL_POINTS, room_out = trail_out.length() / TRAIL_POINTS;
    uint shift = motion.trail_advances;
    for (uint i = 0; i < TRAIL_POINTS; i++) {
        trail_out[i * room_out + to] = i < shift ? vec4(position, 0) : trail_in[(i - shift) * room_in + from];
    }
}

void main() {
    uint from = item_index();
    if (from >= census.jobs[JOB_SLOTS].count) return;

    uint to = from - census.holes;
    if (from < census.kept) {
        bool marked;
        uint dead_before = deaths_before(from, marked);
        if (marked && dead_before >= census.filled) return;
        to = from - (dead_before - min(dead_before, census.filled));
    }
    if (to >= motion.capacity) return;

    Particle particle = load_particle(from);
    uint tag = load_tag(from);
    if (TRAIL_POINTS > 0) carry_trail(from, to, particle.position);
    // One that died in the step of its birth has not been marked yet.
    if (!is_dead(particle)) {
        kick(particle);
        advance(particle, tag, motion.dt);
    }

    ON_PAGE(to, state_out[page].items[at] = particle);
    if (TAGGED) tags_out[to] = tag;
    if (is_dead(particle)) atomicOr(died[to / 32], 1u << (to % 32));
}
