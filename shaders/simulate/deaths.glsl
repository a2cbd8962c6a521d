// The particles that died in this step, from the prefix sum of the death mask.
#ifndef DEATHS_GLSL
#define DEATHS_GLSL

#define SCAN(name) deaths_##name
#define SCAN_BINDING BINDING_DEATH_SCAN
#include "algorithms/scan_output.glsl"

// The slot of death number `death`, counted from the lowest slot. `slots` is how many the update wrote.
uint slot_of_death(uint death, uint slots) {
    uvec2 found = deaths_find(death, divide_up(slots, 32));
    uint bits = deaths_word(found.x).x;
    for (uint i = 0; i < found.y; i++) bits &= bits - 1;
    return found.x * 32 + findLSB(bits);
}

#endif
