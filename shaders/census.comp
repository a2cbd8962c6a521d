// Decides how many are born, and writes the indirect arguments of all that follows. The CPU never needs the count.
#version 460
#include "dispatch.glsl"
#include "particle.glsl"

layout(local_size_x = 1) in;
layout(binding = SLOT_RANKS) readonly restrict buffer Deaths { uint deaths; };
layout(binding = SLOT_EVENT_RANKS) readonly restrict buffer Events { uint events; };
layout(binding = SLOT_CENSUS) restrict buffer CensusBlock { Census census; };
layout(binding = SLOT_JOBS) writeonly restrict buffer Near { Work near; };

uint births_wanted(uint room) {
    if (POPULATION) return motion.burst > 0 ? room : 0;
    if (HAS_PARENT) return min(events, 0x7fffffffu / max(motion.births_per_event, 1)) * motion.births_per_event;
    return motion.burst + motion.stream;
}

void main() {
    uint slots_before = census.jobs[JOB_SLOTS].count;
    uint kept = min(slots_before - census.holes, motion.capacity);
    uint room = motion.capacity - (kept - deaths);
    uint wanted = births_wanted(room);
    uint births = min(wanted, room);
    uint appended = min(births, motion.capacity - kept);

    census.alive = kept - deaths + births;
    census.kept = kept;
    census.filled = births - appended;
    census.holes = deaths - census.filled;
    census.first_id = census.next_id;
    census.next_id += births;
    census.dropped += min(wanted - births, ~census.dropped);

    uint slots = kept + appended;
    census.jobs[JOB_SLOTS] = work_for(slots, GROUP_SIZE);
    census.jobs[JOB_SCAN_DEATHS] = work_for(divide_up(slots - census.holes, 32), SCAN_BLOCK);
    census.jobs[JOB_BIRTHS] = work_for(births, GROUP_SIZE);
    census.jobs[JOB_ACTORS] = work_for(slots_before + births, GROUP_SIZE);
    census.jobs[JOB_SCAN_ACTORS] = work_for(slots_before + births, SCAN_BLOCK);
    if (DEPTHS_END > 0) near = Work(uvec3(near_row_length(slots), 0, 1), 0);
    census.trail_draw = uvec4(motion.trail_vertices, slots, 0, 0);
}
