// The first half of a prefix sum of the set bits in a mask. It also clears the mask for its next use.
#version 460
#define SCAN_BITS
#include "algorithms/scan_blocks.glsl"
