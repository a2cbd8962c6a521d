// Draws a small additive sprite from a compute shader. Rasterizers shade 2 x 2 pixels at the least and set up each
// triangle in turn, which dwarfs the work for a sprite of a few pixels.
//
// Integer sums are the same in any order, so the picture is repeatable.
#ifndef SPLAT_GLSL
#define SPLAT_GLSL
#include "depth.glsl"
#include "sprite.glsl"

// Four words a pixel: red, green and blue in 16.16 fixed point, then a bit for each that overflowed.
layout(binding = SLOT_SPLATS) restrict buffer Splats { uint splats[]; };

// `dither` rounds up or down at random, so that many faint sprites still add up to the right light.
void add_light(uint pixel, vec3 light, float dither) {
    uvec3 amount = uvec3(min(light, 65000) * 65536 + dither);
    uvec3 before = uvec3(atomicAdd(splats[4 * pixel], amount.r), atomicAdd(splats[4 * pixel + 1], amount.g),
        atomicAdd(splats[4 * pixel + 2], amount.b));
    uvec3 wrapped = uvec3(lessThan(before + amount, before));
    uint flags = wrapped.r | wrapped.g << 1 | wrapped.b << 2;
    if (flags != 0) atomicOr(splats[4 * pixel + 3], flags);
}

// Half the size of the box around the sprite, in pixels.
vec2 reach_of(Sprite sprite) {
    mat2 roll = roll_of(sprite);
    vec2 extent = extent_of(sprite);
    return abs(roll[0] * extent.x) + abs(roll[1] * extent.y);
}

// Covers the pixel centres that a rasterizer would, if it is `wanted`.
void splat(bool wanted, Sprite sprite, Material material, float dither) {
    vec4 clip = to_clip(sprite.position);
    vec2 center = to_pixel(clip), reach = reach_of(sprite), extent = extent_of(sprite);
    ivec2 first = max(ivec2(ceil(center - reach - 0.5)), 0);
    ivec2 end = min(ivec2(ceil(center + reach - 0.5)), ivec2(world.view.size));
    material.figure = findLSB(FIGURES);  // a batch that splats has only one, so it is constant
    Paint paint = paint_of(sprite, material);

    vec2 flip = sign(world.view.pixels_per_metre);
    uint width = uint(world.view.size.x);
    ivec2 pixel = first;
    for (bool more = wanted && all(lessThan(first, end)); more; more = pixel.y < end.y) {
        vec2 at = ((vec2(pixel) + 0.5 - center) * flip) * roll_of(sprite) / extent;
        bool covered = !ROLLS || max(abs(at.x), abs(at.y)) <= 1;
        if (HAS_DEPTH) covered = covered && (clip.z / clip.w - depth_at(pixel)) * world.view.nearer >= 0;
        vec3 light = shade(paint, at).rgb * paint.color.a;
        if (SOFT) light *= softness(pixel, sprite.position.z, paint.style.w);
        if (covered) add_light(pixel.y * width + pixel.x, OVERDRAW ? vec3(1) : light, dither);
        pixel = pixel.x + 1 < end.x ? ivec2(pixel.x + 1, pixel.y) : ivec2(first.x, pixel.y + 1);
    }
}

#endif
