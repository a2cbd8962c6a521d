// Turns each particle into a sprite, so that no vertex has to repeat that work, and sets a bit for each visible one.
// With SPLATTING, small sprites are drawn by this kernel instead, and only the large ones get a bit.
#define UNROLL_COLLIDERS
#define ONE_SPRITE_ARRAY
#include "common/combined_atomics.glsl"
#include "common/dispatch.glsl"
#include "cull/placing.glsl"
#include "cull/sprites_out.glsl"
#include "draw/compute_splat.glsl"
#include "draw/mesh_particles.glsl"
#include "matter/state.glsl"
#include "particle/interpolation.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(push_constant) uniform Push { CompactPush push; };
layout(binding = BINDING_DRAW_COUNTERS) restrict buffer DrawCountersBlock { DrawCounters draw_counters; };

// The pixels that a sprite is drawn with, for each pixel of the picture.
float resolution() { return HALF_RESOLUTION ? 0.5 : 1; }

// Packs `Sprite.frames`: the material, and the particle's place in its flipbook.
// A liquid has its foam and a seed there.
uint frames_at(Particle particle) {
    if (DRAWS_LIQUID) {
        // Some take in more air than others, which makes the foam patchy. Spray is white too.
        uint seed = uint(256 * random(particle.id, RANDOM_FRAME));
        MatterState state = unpack_matter(particle.matter);
        float whiteness = max(state.foam, 0.7 * state.spray * state.spray);
        return appearance.material_index | uint(whiteness * (63 + seed * 3 / 4)) << 8 | seed << 16;
    }
    if (SPRITE_SHAPES >> SPRITE_TEXTURE == 0) return appearance.material_index;
    float lifetime = lifetime_of(particle.id), frames = float(appearance.frames);
    bool loops = appearance.frame_rate > 0;
    float clock = mix(particle.age, lifetime - particle.age, appearance.frames_count_down != 0);
    float start = float(appearance.random_frame) * floor(random(particle.id, RANDOM_FRAME) * frames);
    float played_once = max(particle.age, 0) / lifetime * frames;
    float frame = mix(played_once, mod(start + clock * appearance.frame_rate, frames), loops);
    uint now = min(uint(frame), appearance.frames - 1);
    uint next = mix(min(now + 1, appearance.frames - 1), 0u, now + 1 == appearance.frames && loops);
    return appearance.material_index | now << 8 | next << 16 | uint(fract(frame) * 255) << 24;
}

// A particle narrower than a pixel would flicker as it moves. It is drawn one pixel wide, and fainter to match. This
// gives the size that is drawn, and the share of its area that the particle has. A mesh keeps its proportions.
vec2 widened(vec2 size, out float coverage) {
    if (FORM == FORM_SPRITE) {
        coverage = min(size.x, 1) * min(size.y, 1);
        return clamp(size, 1, 120000);
    }
    if (FORM == FORM_SPHERE) size = size.xx;
    float share = clamp(max(size.x, size.y), 1e-12, 1);
    coverage = share * share;
    return clamp(size / share, 1e-3, 120000);
}

// A dot of one pixel has no margin, so its quad cuts off this much of its soft edge.
float gain_for_lost_edge(float margin) { return 1 + 0.272 * max(1 - 10 * margin, 0); }

Sprite sprite_of(InterpolatedParticle current, Placed placed, vec4 clip) {
    vec3 position = placed.center;
    vec2 size = placed.size;
    // Balls are large enough to merge. One that has left the others is drawn as a drop, and most drops are small.
    if (DRAWS_LIQUID) {
        float chance = random(current.particle.id, RANDOM_FRAME), drop = 0.07 + 0.16 * chance * chance;
        size = size.xx * pow(drop, unpack_matter(current.particle.matter).spray);
    }
    if (FACING != FACING_PIXELS) size /= max(metres_per_extent(clip, IS_FLAT_SPRITE), 1e-12);

    float coverage;
    vec2 drawn = widened(size * resolution(), coverage);
    vec4 color = drawn_color(current.appearance);
    color.a = coverage * (BLEND == BLEND_OPAQUE ? 1 : color.a * near_fade(appearance.near_fade, position));
    if (FORM == FORM_SPRITE && (SPRITE_SHAPES >> SPRITE_DOT & 1) != 0) {
        // The shorter side gains a margin at each end, and the longer one keeps its proportion.
        bool is_dot = appearance.material.shape == SPRITE_DOT;
        float radius = 0.5 * min(drawn.x, drawn.y), margin = dot_margin(radius);
        drawn = min(drawn * (1 + float(is_dot) * margin / radius), 120000);
        if (BLEND != BLEND_OPAQUE) color.a = min(color.a * mix(1, gain_for_lost_edge(margin), is_dot), 1);
    }
    if (FACES_MOTION) drawn *= placed.mirror;

    color = min(color, MOST_HALF);
    Sprite sprite = Sprite(position, packHalf2x16(0.5 * drawn), uvec2(packHalf2x16(color.rg), packHalf2x16(color.ba)),
        frames_at(current.particle), packSnorm2x16(placed.rotation));
    if (IS_FLAT_SPRITE) sprite.rotation = pack_plane(flat_axes(current));
    if (FORM == FORM_MESH) store_orientation(sprite, mesh_orientation(current));
    return sprite;
}

bool can_be_seen(Sprite sprite, vec4 clip) {
    vec2 extent = extent_of(sprite);
    float radius = (FORM == FORM_MESH ? length(extent.xyy) : length(extent)) / resolution();
    radius *= metres_per_extent(clip, IS_FLAT_SPRITE);
    vec4 inside = vec4(sprite.position, 1) * scene.camera.sides;
    bool seen = all(greaterThan(inside, vec4(-radius)));
    bool faces_screen = FACING != FACING_AXIS && !IS_FLAT && FORM == FORM_SPRITE;
    return seen && (ON_TOP || !faces_screen || (clip.z >= 0 && clip.z <= clip.w));
}

uint level_of(Sprite sprite) {
    uint solid = FORM == FORM_SPHERE ? sphere_level(half_size_of(sprite).x) : 0;
    return color_of(sprite).a < 1 ? LEVELS - 1 : solid;
}

// The whole workgroup must call it. It leaves no trace for an invocation that is not `in_range`.
void cull(uint slot, InterpolatedParticle current, bool in_range) {
    Placed placed = place(current);
    vec3 position = placed.center;
    vec4 clip = to_clip(position);
    Sprite sprite = sprite_of(current, placed, clip);

    bool alive = in_range && !is_dead(current.particle);
    bool in_view = can_be_seen(sprite, clip) && !is_gone();
    bool is_ahead = IS_FLAT_SPRITE || position.z < 0;
    bool exists = alive && is_ahead && min(current.appearance.size.x, current.appearance.size.y) > 0;
    bool listed = SKIPS_CULLING ? alive : exists && in_view && near_fade(appearance.near_fade, position) > 0;
    if (!MARKS_VISIBLE && !listed) sprite.extent = 0;

    if (SPLATTING) {
        vec2 reach = half_bounds_of(sprite);
        COUNT(draw_counters.culled_sum, alive && !listed);
        bool is_small = 2 * max(reach.x, reach.y) <= float(SPLAT_LIMIT);
        float dither = dither_of(current.particle.id);
        splat(listed && is_small, sprite, appearance.material, dither);
        listed = listed && !is_small;
    }
    // A draw list from the CPU has culled particles too, so then every slot needs its sprite.
    if (listed || (!MARKS_VISIBLE && in_range)) store_sprite(slot, sprite);
    if (MARKS_VISIBLE) {
        // Each level of detail has a mask of its own, so that the list comes out grouped by level.
        uint bit = LEVELS > 1 ? level_of(sprite) * push.slots + slot : slot;
#ifdef SCATTERED_SLOTS
        if (listed) atomicOr(visible[bit / 32], 1u << (bit % 32));
#else
        SET_BIT(visible, bit, listed);
#endif
    }
    SHOW_AS_WRITTEN(visible[0] = splats[0] = draw_counters.culled_sum);
}
