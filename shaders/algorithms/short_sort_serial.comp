// The short sort for software drivers: one invocation runs a whole radix sort, between the list and shared memory.
#version 460
#include "common/prelude.glsl"

layout(local_size_x = 1) in;
layout(binding = BINDING_SORT_ARGUMENTS) readonly restrict buffer Arguments { SortArguments arguments; };
layout(binding = BINDING_PAIRS_OUT) restrict buffer Pairs { uvec2 pairs[]; };  // key, value

shared uvec2 spare[SHORT_SORT];

void main() {
    uint count = min(arguments.pairs, SHORT_SORT), next_place[SORT_DIGITS];
    [[unroll]] for (uint round = 0; round < 4; round++) {
        bool is_in_list = round % 2 == 0;
        for (uint digit = 0; digit < SORT_DIGITS; digit++) next_place[digit] = 0;
        for (uint i = 0; i < count; i++) next_place[(is_in_list ? pairs[i].x : spare[i].x) >> 8 * round & 255]++;
        for (uint digit = 0, place = 0; digit < SORT_DIGITS; digit++) {
            uint with_digit = next_place[digit];
            next_place[digit] = place;
            place += with_digit;
        }
        for (uint i = 0; i < count; i++) {
            uvec2 pair = is_in_list ? pairs[i] : spare[i];
            uint place = next_place[pair.x >> 8 * round & 255]++;
            if (is_in_list) spare[place] = pair; else pairs[place] = pair;
        }
    }
}
