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
#include "shadows/long_shadow.glsl"
#include "shadows/shadow_space.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;

// `area` is in cells.
void add_round_particle(bool casts, vec3 at, float area, float opacity, float dither) {
    area = min(area, 4 * MOST_RADIUS * MOST_RADIUS);
    float radius = max(0.5 * sqrt(area), LEAST_RADIUS), blocked = area * opacity;
    const int CELLS = int(SHADOW_CELLS), SIDE = int(DENSITY_TEAM_SIDE);
    ivec2 first = clamp(ivec2(clamp(floor(at.xy - radius), 0, CELLS)), 0, CELLS) + place_in_team();
    ivec2 end = clamp(ivec2(clamp(ceil(at.xy + radius), 0, CELLS)), 0, CELLS), column = first;
    casts = casts && blocked > 0 && at.z < SHADOW_SLICES + 0.5;
    for (bool more = casts && all(lessThan(first, end)); more; more = column.y < end.y) {
        vec2 share = share_below(column + 1 - at.xy, radius) - share_below(column - at.xy, radius);
        add_to_column(column, at.z, max(share.x * share.y, 0) * blocked, dither);
        column = column.x + SIDE < end.x ? ivec2(column.x + SIDE, column.y) : ivec2(first.x, column.y + SIDE);
    }
}

void main() {
    uint slots = counters.dispatches[DISPATCH_SLOTS].count;
    uint slot = item_index() / (DENSITY_TEAM_SIDE * DENSITY_TEAM_SIDE);
    InterpolatedParticle current = interpolate(min(slot, max(slots, 1) - 1));
    vec3 counts = vec3(SHADOW_CELLS, SHADOW_CELLS, SHADOW_SLICES);
    vec3 at = to_shadow_space(current.particle.position) * counts;
    vec2 size = current.appearance.size;
    if (FACING == FACING_VELOCITY) size.x += length(current.particle.velocity) * appearance.stretch;

    bool casts = slot < slots && !is_dead(current.particle) && !is_gone();
    float opacity = push.coverage * (BLEND == BLEND_OPAQUE ? 1 : current.appearance.color.a);
    float dither = dither_of(current.particle.id);
    if (ELONGATES) {
        mat3 axes = mat3(scene.lighting.to_shadow_space) * ellipsoid_of(current, min(size, 1e5));
        Ellipse ellipse = outline_from_sun(mat3(axes[0] * counts, axes[1] * counts, axes[2] * counts));
        add_long_particle(casts, at, ellipse, opacity, dither);
    } else {
        size *= SHADOW_CELLS / scene.lighting.shadow_width;
        add_round_particle(casts, at, size.x * size.y, opacity, dither);
    }
    SHOW_AS_WRITTEN(density[0]);
}
