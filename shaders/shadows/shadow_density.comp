// Adds each particle to the cells that it covers, as the sun sees it. A cell holds its optical depth: the area that its
// particles block, divided by its own.
//
// A particle's share of each cell changes smoothly as it moves or grows, and the shares add up to one, so its shadow
// does not shimmer. The sums are integers, so they are the same in any order.
//
// One particle can cover a thousand cells. Where there are few particles, each gets a square *team* of invocations,
// which all work out the particle, and then move over its cells side by side.
#version 460
#define UNROLL_COLLIDERS
#include "common/dispatch.glsl"
#include "particle/interpolation.glsl"
#include "shadows/fixed_point.glsl"
#include "shadows/shadow_space.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(push_constant) uniform Push { DensityPush push; };
layout(binding = BINDING_DENSITY) restrict buffer Density { uint density[]; };  // by slice, row and column

// In cells. A smaller particle is spread this far, or its shadow would pulse as it crosses from cell to cell.
const float LEAST_RADIUS = 1;
// This bounds the work for one particle. A larger one casts the shadow of one this size.
const float MOST_RADIUS = 16;

// The share of a particle that lies below `offset` along one axis. It thins toward its edge.
vec2 share_below(vec2 offset, float radius) { return smoothstep(-radius, radius, offset); }

// A sum that has reached the limit is put back to it, so that it cannot stay wrapped around to a small one.
void add_to_cell(uint cell, float optical_depth, float dither) {
    uint amount = min(uint(min(optical_depth * DENSITY_UNIT, MOST_DENSITY) + dither), MOST_DENSITY);
    if (atomicAdd(density[cell], amount) >= MOST_DENSITY) atomicExchange(density[cell], MOST_DENSITY);
}

void main() {
    const uint SIDE = DENSITY_TEAM_SIDE;
    uint slots = counters.dispatches[DISPATCH_SLOTS].count, slot = item_index() / (SIDE * SIDE);
    InterpolatedParticle current = interpolate(min(slot, max(slots, 1) - 1));
    vec3 at = to_shadow_space(current.particle.position) * vec3(SHADOW_CELLS, SHADOW_CELLS, SHADOW_SLICES);
    vec2 size = current.appearance.size;
    if (FACING == FACING_VELOCITY) size.x += length(current.particle.velocity) * appearance.stretch;
    size *= SHADOW_CELLS / scene.lighting.shadow_width;

    float area = min(size.x * size.y, 4 * MOST_RADIUS * MOST_RADIUS), radius = max(0.5 * sqrt(area), LEAST_RADIUS);
    float blocked = push.coverage * area * (BLEND == BLEND_OPAQUE ? 1 : current.appearance.color.a);
    // It is shared between two slices. In front of the region it counts as in the first, and behind it as in none.
    float slice_z = clamp(at.z - 0.5, 0, SHADOW_SLICES);
    uint slice = uint(slice_z);
    vec2 in_slices = blocked * vec2(1 - fract(slice_z), fract(slice_z));

    const int CELLS = int(SHADOW_CELLS);
    ivec2 first = clamp(ivec2(clamp(floor(at.xy - radius), 0, CELLS)), 0, CELLS);
    first += ivec2(item_index() % SIDE, item_index() / SIDE % SIDE);
    ivec2 end = clamp(ivec2(clamp(ceil(at.xy + radius), 0, CELLS)), 0, CELLS), column = first;
    float dither = dither_of(current.particle.id);
    bool casts = slot < slots && !is_dead(current.particle) && !is_gone() && blocked > 0;
    for (bool more = casts && slice < SHADOW_SLICES && all(lessThan(first, end)); more; more = column.y < end.y) {
        vec2 share = share_below(column + 1 - at.xy, radius) - share_below(column - at.xy, radius);
        uint cell = (slice * SHADOW_CELLS + column.y) * SHADOW_CELLS + column.x;
        vec2 optical_depth = max(share.x * share.y, 0) * in_slices;
        add_to_cell(cell, optical_depth.x, dither);
        if (slice + 1 < SHADOW_SLICES) add_to_cell(cell + SHADOW_CELLS * SHADOW_CELLS, optical_depth.y, dither);
        column = column.x + SIDE < end.x ? ivec2(column.x + SIDE, column.y) : ivec2(first.x, column.y + SIDE);
    }
    SHOW_AS_WRITTEN(density[0]);
}
