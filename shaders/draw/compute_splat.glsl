// The compute path: splats a small additive sprite with atomic adds. A rasterizer sets up each triangle and shades at
// least 2 x 2 pixels of it, which for a sprite of a few pixels costs far more than the shading.
//
// Integer sums are the same in any order, so the picture is repeatable.
#ifndef COMPUTE_SPLAT_GLSL
#define COMPUTE_SPLAT_GLSL
#include "common/depth.glsl"
#include "common/subgroup.glsl"
#include "draw/sprite_shading.glsl"

// Four words a pixel: red, green and blue in 16.16 fixed point, then a bit for each that overflowed.
layout(binding = BINDING_SPLATS) restrict buffer Splats { uint splats[]; };

#ifdef SUBGROUPS

// Adds each invocation's `amount` to its `pixel`. The whole subgroup must call it.
//
// A GPU serves the atomics of one instruction together if they are close in memory, which can be three times as fast.
// So the four invocations of a *quad* take their four pixels in turn, and three of them each add one channel.
void add_to_pixels(uint pixel, uvec3 amount) {
    uvec4 own = uvec4(amount, pixel);
    uvec4 quad[4] = {subgroupQuadBroadcast(own, 0), subgroupQuadBroadcast(own, 1), subgroupQuadBroadcast(own, 2),
        subgroupQuadBroadcast(own, 3)};
    uint channel = SUBGROUP_LANE % 4;
    uvec4 pixels, amounts, before = uvec4(0);
    [[unroll]] for (uint i = 0; i < 4; i++) {
        pixels[i] = quad[i].w;
        amounts[i] = mix(mix(quad[i].r, quad[i].g, channel == 1), mix(quad[i].b, 0, channel == 3), channel >= 2);
        // Vulkan does not promise that a quad stays together in a loop, so a pixel from another invocation is checked.
        amounts[i] *= uint(pixels[i] < splats.length() / 4);
        if (amounts[i] != 0) before[i] = atomicAdd(splats[4 * pixels[i] + channel], amounts[i]);
    }
    // No result is looked at until all the atomics are on their way.
    bvec4 has_wrapped = lessThan(before + amounts, before);
    if (any(has_wrapped)) [[unroll]] for (uint i = 0; i < 4; i++) {
        if (has_wrapped[i]) atomicOr(splats[4 * pixels[i] + 3], 1u << channel);
    }
}

#else

void add_to_pixels(uint pixel, uvec3 amount) {
    if (amount == uvec3(0)) return;
    uvec3 before = uvec3(atomicAdd(splats[4 * pixel], amount.r), atomicAdd(splats[4 * pixel + 1], amount.g),
        atomicAdd(splats[4 * pixel + 2], amount.b));
    uvec3 wrapped = uvec3(lessThan(before + amount, before));
    uint flags = wrapped.r | wrapped.g << 1 | wrapped.b << 2;
    if (flags != 0) atomicOr(splats[4 * pixel + 3], flags);
}

#endif

// Adds the sprite to the same pixels that a rasterizer would cover. It adds nothing unless `wanted`, but the whole
// subgroup must call it. `dither` rounds up or down at random, so that many faint sprites add up to the right light.
void splat(bool wanted, Sprite sprite, Material material, float dither) {
    vec4 clip = to_clip(sprite.position);
    vec2 center = to_pixel(clip), reach = half_bounds_of(sprite), extent = extent_of(sprite);
    ivec2 first = max(ivec2(ceil(center - reach - 0.5)), 0);
    ivec2 end = min(ivec2(ceil(center + reach - 0.5)), ivec2(scene.camera.size));
    // A group that splats has one emitter, so these are constants.
    material.shape = findLSB(SPRITE_SHAPES);
    SpriteShading shading = shading_of(sprite, material, uvec4(0));  // a lit group does not splat
    shading.style.x = material.shape;

    vec2 flip = sign(scene.camera.pixels_per_metre);
    uint width = uint(scene.camera.size.x);
    ivec2 pixel = first;
    for (bool more = wanted && all(lessThan(first, end)); subgroupAny(more); more = more && pixel.y < end.y) {
        vec2 at = ((vec2(pixel) + 0.5 - center) * flip) * rotation_of(sprite) / extent;
        bool covered = more && (!ROTATES || max(abs(at.x), abs(at.y)) <= 1);
        if (HAS_DEPTH) covered = covered && (clip.z / clip.w - depth_at(pixel)) * scene.camera.nearer >= 0;
        vec3 light = shade(shading, at).rgb * shading.color.a;
        if (SOFT) light *= soft_fade(scene_at(pixel).z, sprite.position.z, shading.style.w);
        uvec3 amount = uvec3(min(OVERDRAW ? vec3(1) : light, MOST_HALF) * 65536 + dither);
        add_to_pixels(pixel.y * width + pixel.x, mix(uvec3(0), amount, bvec3(covered)));
        pixel = pixel.x + 1 < end.x ? ivec2(pixel.x + 1, pixel.y) : ivec2(first.x, pixel.y + 1);
    }
}

#endif
