// The grid of cells that particles are added to, and how one is spread over it.
#ifndef DENSITY_GLSL
#define DENSITY_GLSL
#include "common/dispatch.glsl"
#include "shadows/fixed_point.glsl"

layout(push_constant) uniform Push { DensityPush push; };
layout(binding = BINDING_DENSITY) restrict buffer Density { uint density[]; };  // by slice, row and column

// In cells. A smaller particle is spread this far, or its shadow would pulse as it crosses from cell to cell.
const float LEAST_RADIUS = 1;
// This bounds the work for one particle. A larger one casts the shadow of one this size.
const float MOST_RADIUS = 16;

// The share of a particle that lies below `offset` along one axis. It thins toward its edge.
vec2 share_below(vec2 offset, float radius) { return smoothstep(-radius, radius, offset); }

ivec2 place_in_team() { return ivec2(item_index(), item_index() / DENSITY_TEAM_SIDE) & int(DENSITY_TEAM_SIDE - 1); }

// A sum that has reached the limit is put back to it, so that it cannot stay wrapped around to a small one.
void add_to_cell(uint cell, float optical_depth, float dither) {
    uint amount = min(uint(min(optical_depth * DENSITY_UNIT, MOST_DENSITY) + dither), MOST_DENSITY);
    if (atomicAdd(density[cell], amount) >= MOST_DENSITY) atomicExchange(density[cell], MOST_DENSITY);
}

// Shares `optical_depth` between the two slices nearest to `z`. In front of the region it counts as in the first, and
// behind it as in none.
void add_to_column(ivec2 column, float z, float optical_depth, float dither) {
    float slice_z = clamp(z - 0.5, 0, SHADOW_SLICES);
    uint slice = uint(slice_z), cell = (slice * SHADOW_CELLS + column.y) * SHADOW_CELLS + column.x;
    if (slice < SHADOW_SLICES) add_to_cell(cell, optical_depth * (1 - fract(slice_z)), dither);
    if (slice + 1 < SHADOW_SLICES) {
        add_to_cell(cell + SHADOW_CELLS * SHADOW_CELLS, optical_depth * fract(slice_z), dither);
    }
}

#endif
