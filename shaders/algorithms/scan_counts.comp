// The first half of a prefix sum of counts.
#version 460
#include "algorithms/scan_blocks.glsl"
