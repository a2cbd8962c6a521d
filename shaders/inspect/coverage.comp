// Adds up the area of each emitter's sprites, over a sample of a draw list. One draw may serve many emitters, and its
// time is divided among them by these sums.
#version 460
#include "common/dispatch.glsl"
#include "draw/sprite_list.glsl"
#include "draw/sprite_shading.glsl"
#include "strips/strip_joints.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(binding = BINDING_COVERAGE) restrict buffer CoverageBlock { Coverage coverage[]; };

void main() {
    uint samples = min(list_length(), COVERAGE_SAMPLES);
    if (item_index() >= samples) return;
    uint index = min(uint(float(item_index()) * (float(list_length()) / float(samples))), list_length() - 1);
    Sprite sprite = load_sprite(listed_slot(index));

    vec2 center = to_pixel(to_clip(sprite.position)), reach = abs(extent_of(sprite)), size = scene.camera.size;
    if (HAS_STRIPS) {
        // A piece counts as a box of its length and its width.
        bool is_piece = is_joint(sprite);
        vec3 end = load_sprite(listed_slot(index) + uint(is_piece)).position;
        vec2 in_metres = vec2(0.5 * distance(sprite.position.xy, end.xy), uintBitsToFloat(sprite.extent));
        reach = mix(reach, in_metres / max(metres_per_pixel(to_clip(sprite.position)), 1e-9), bvec2(is_piece));
    }
    vec2 sides = (clamp(center + reach, vec2(0), size) - clamp(center - reach, vec2(0), size)) / size;
    // Rounding by an offset that differs for each sprite keeps the sum right for sprites smaller than one unit.
    float area = clamp(sides.x * sides.y, 0, 1) * COVERAGE_OF_PICTURE + fract(0.618034 * float(item_index()));

    uint emitter = SINGLE_MATERIAL ? 0 : sprite.frames & 255;
    atomicAdd(coverage[emitter].sprites, 1);
    atomicAdd(coverage[emitter].area, uint(area));
    SHOW_AS_WRITTEN(coverage[emitter].area);
}
