// Turns each particle into a sprite, once, so that no vertex repeats the work, and marks those that can be seen.
// With SPLATTING, the small ones are drawn here and now instead.
#version 460
#include "dispatch.glsl"
#include "shown.glsl"
#include "spheres.glsl"
#include "splat.glsl"

layout(local_size_x = GROUP_SIZE) in;
layout(push_constant) uniform Push { GatherPush push; };
layout(binding = SLOT_SPRITES) writeonly restrict buffer Sprites { Sprite items[]; } sprites[PAGES];
layout(binding = SLOT_MARKS) restrict buffer Marks { uint visible[]; };
layout(binding = SLOT_TALLY) restrict buffer TallyBlock { Tally tally; };

// The motion across the screen, in metres a second at the particle's depth. Perspective bends it toward the edges.
vec2 screen_velocity(vec3 position, vec3 world_velocity) {
    vec3 velocity = mat3(world.view.from_world) * world_velocity;
    return velocity.xy - world.view.perspective * position.xy * velocity.z / min(position.z, -1e-6);
}

uint cell_at(Particle particle) {
    if (FIGURES >> FIGURE_TEXTURE == 0) return look.material_index;
    float lifetime = lifetime_of(particle.id), frames = float(look.frames);
    bool loops = look.frame_rate > 0;
    float clock = mix(particle.age, lifetime - particle.age, look.frames_count_down != 0);
    float start = float(look.random_frame) * floor(random(particle.id, FOR_FRAME) * frames);
    float frame = mix(max(particle.age, 0) / lifetime * frames, mod(start + clock * look.frame_rate, frames), loops);
    uint now = min(uint(frame), look.frames - 1);
    uint next = mix(min(now + 1, look.frames - 1), 0u, now + 1 == look.frames && loops);
    return look.material_index | now << 8 | next << 16 | uint(fract(frame) * 255) << 24;
}

Sprite sprite_of(Shown shown, vec3 position, vec4 clip) {
    vec2 size = shown.appearance.size;
    vec2 roll = on_circle(shown.appearance.angle);
    vec2 heading = screen_velocity(position, shown.particle.velocity);
    if (FACING == FACING_VELOCITY) {
        size.x += length(heading) * look.stretch;
        roll = normalize_or(vec3(heading, 0), vec3(1, 0, 0)).xy;
    }
    if (FACING != FACING_PIXELS) size /= max(metres_per_pixel(clip), 1e-12);

    // Under a pixel a sprite would flicker as it moves. It is drawn a pixel wide, with the same light in all.
    vec4 color = drawn_color(shown);
    vec2 drawn = clamp(size, 1, 120000);
    color.a *= min(size.x, 1) * min(size.y, 1);
    if (FACES_MOTION && heading.x < 0) drawn[FACING == FACING_VELOCITY ? 1 : 0] *= -1;

    color = min(color, 65000);
    return Sprite(position, cell_at(shown.particle), uvec2(packHalf2x16(color.rg), packHalf2x16(color.ba)),
        packHalf2x16(0.5 * drawn), packSnorm2x16(roll));
}

bool can_be_seen(Sprite sprite, vec4 clip) {
    float radius = length(extent_of(sprite)) * metres_per_pixel(clip);
    vec4 inside = vec4(sprite.position, 1) * world.view.sides;
    bool seen = all(greaterThan(inside, vec4(-radius)));
    bool is_flat = FACING != FACING_AXIS && LEVELS == 1;
    return seen && (ON_TOP || !is_flat || (clip.z >= 0 && clip.z <= clip.w));
}

void main() {
    uint slots = census.jobs[JOB_SLOTS].count, slot = clamped_index(slots);
    Shown shown = show(slot);
    vec3 position = to_view(shown.particle.position);
    vec4 clip = to_clip(position);
    Sprite sprite = sprite_of(shown, position, clip);

    bool in_range = item_index() < slots;
    bool alive = in_range && !is_dead(shown.particle);
    bool in_view = can_be_seen(sprite, clip);
    bool exists = alive && position.z < 0 && min(shown.appearance.size.x, shown.appearance.size.y) > 0;
    bool listed = KEEPS_ALL ? alive : exists && in_view;
    if (!exists) sprite.extent = 0;

    if (SPLATTING) {
        vec2 reach = reach_of(sprite);
        if (alive && !listed) atomicAdd(tally.culled_so_far, 1);
        bool is_small = 2 * max(reach.x, reach.y) <= world.view.splat_limit;
        splat(listed && is_small, sprite, look.material, float(hash(shown.particle.id) >> 8) / 16777216.0);
        listed = listed && !is_small;
    }
    if (listed || (WRITES_ALL && in_range)) ON_PAGE(slot, sprites[page].items[at] = sprite);
    if (listed && LISTS) {
        // Each level of detail has a mask of its own, so that the list comes out grouped by level.
        uint bit = LEVELS > 1 ? sphere_level(abs(extent_of(sprite).x)) * push.room + slot : slot;
        atomicOr(visible[bit / 32], 1u << (bit % 32));
    }
    SHOW_AS_WRITTEN(visible[0] = splats[0] = tally.culled_so_far);
}
