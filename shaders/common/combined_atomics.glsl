// Atomics that many invocations aim at the same word. A GPU does those one after another, about one in each clock cycle
// for the whole chip. So the invocations first combine what they have, and one of them does the atomic for all.
//
// Every invocation of the workgroup must reach each of these macros.
#ifndef COMBINED_ATOMICS_GLSL
#define COMBINED_ATOMICS_GLSL
#include "common/subgroup.glsl"

#ifdef SUBGROUPS

// Sets bit number `bit` of the array `mask`, if it is `wanted`. Each round serves the lowest word that is still
// waiting, so this pays only where neighbouring invocations have neighbouring bits.
#define SET_BIT(mask, bit, wanted)                                 \
    for (bool waits = wanted; subgroupAny(waits);) {               \
        uint word = subgroupMin(waits ? bit / 32 : ~0u);           \
        bool is_served = waits && bit / 32 == word;                \
        uint bits = subgroupOr(is_served ? 1u << (bit % 32) : 0u); \
        if (subgroupElect()) atomicOr(mask[word], bits);           \
        waits = waits && !is_served;                               \
    }

shared uint workgroup_count;

// The number of invocations that count before this one, in no fixed order. It leaves their total in `workgroup_count`.
uint count_in_workgroup(bool counts) {
    if (gl_LocalInvocationIndex == 0) workgroup_count = 0;
    barrier();
    uvec4 ballot = subgroupBallot(counts);
    uint first = 0;
    if (subgroupElect()) first = atomicAdd(workgroup_count, subgroupBallotBitCount(ballot));
    uint place = subgroupBroadcastFirst(first) + subgroupBallotExclusiveBitCount(ballot);
    barrier();
    return place;
}

// Adds one to `counter` for each invocation that `counts`.
#define COUNT(counter, counts) {                                                                  \
    count_in_workgroup(counts);                                                                   \
    if (gl_LocalInvocationIndex == 0 && workgroup_count > 0) atomicAdd(counter, workgroup_count); \
}

// The same, and sets `place` to what an atomic of the invocation's own might have returned. It must be the last of
// these in its shader, since other invocations may still be reading `workgroup_count` when one has moved on.
#define TAKE_PLACE(counter, counts, place) {                   \
    place = count_in_workgroup(counts);                        \
    if (gl_LocalInvocationIndex == 0 && workgroup_count > 0) { \
        workgroup_count = atomicAdd(counter, workgroup_count); \
    }                                                          \
    barrier();                                                 \
    place += workgroup_count;                                  \
}

#else

#define SET_BIT(mask, bit, wanted) if (wanted) atomicOr(mask[bit / 32], 1u << (bit % 32))
#define COUNT(counter, counts) if (counts) atomicAdd(counter, 1)
#define TAKE_PLACE(counter, counts, place) if (counts) place = atomicAdd(counter, 1)

#endif
#endif
