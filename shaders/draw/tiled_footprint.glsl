// What a rasterizer works out for a sprite: the pixels that it covers, and where each one lies within it.
#ifndef TILED_FOOTPRINT_GLSL
#define TILED_FOOTPRINT_GLSL
#include "draw/sprite_quad.glsl"

struct Footprint {
    // The box around it: the first pixel, and the one after the last.
    vec4 bounds;
    // Takes (a point of the picture - origin, 1) to (the point within the sprite, 1) / clip w.
    vec2 origin;
    mat3 to_sprite;
    // Clip Z and view Z, each as the change along the sprite's X, the change along its Y, and the value at its centre.
    vec3 clip_z;
    vec3 view_z;
};

// A rasterizer covers a pixel if its centre is inside, or on the top or left edge. It first snaps corners to a grid,
// which on nearly all GPUs has 256 steps a pixel.
vec4 pixels_between(vec2 low, vec2 high) {
    vec4 edges = clamp(vec4(low, high), vec4(0), scene.camera.size.xyxy);
    return ceil(round(256 * edges) / 256 - 0.5);
}

// A sprite that faces the screen has one depth, so its footprint is a rotated rectangle.
Footprint flat_footprint(Sprite sprite) {
    vec4 clip = to_clip(sprite.position);
    // The extent is in vertical pixels, with Y up.
    vec2 scale = scene.camera.pixels_per_metre / abs(scene.camera.pixels_per_metre.y);
    vec2 center = to_pixel(clip), reach = half_bounds_of(sprite) * abs(scale), extent = extent_of(sprite);
    mat2 unrotate = transpose(rotation_of(sprite));
    mat3 to_sprite = mat3(mat2(unrotate[0] / (extent * scale.x), unrotate[1] / (extent * scale.y)));
    return Footprint(pixels_between(center - reach, center + reach), center, to_sprite, vec3(0, 0, clip.z / clip.w),
        vec3(0, 0, sprite.position.z));
}

// A sprite that turns on an axis or lies flat is seen in perspective, and may reach behind the camera.
Footprint tilted_footprint(Sprite sprite) {
    Quad quad = quad_of(sprite);
    mat3x4 clip = scene.camera.projection * mat3x4(vec4(quad.right, 0), vec4(quad.up, 0), vec4(quad.center, 1));
    vec3 half_size = vec3(0.5 * scene.camera.size, 1);
    mat3 to_picture = mat3(clip[0].xyw * half_size, clip[1].xyw * half_size, clip[2].xyw * half_size);

    vec2 low = vec2(NEVER), high = vec2(-NEVER);
    [[unroll]] for (uint i = 0; i < 4; i++) {
        vec3 corner = to_picture * vec3(i < 2 ? -1 : 1, i % 2 == 0 ? -1 : 1, 1);
        vec2 point = corner.xy / max(corner.z, 1e-9) + half_size.xy;
        low = corner.z > 0 ? min(low, point) : vec2(-NEVER);
        high = corner.z > 0 ? max(high, point) : vec2(NEVER);
    }
    return Footprint(pixels_between(low, high), half_size.xy, inverse(to_picture),
        vec3(clip[0].z, clip[1].z, clip[2].z), vec3(quad.right.z, quad.up.z, quad.center.z));
}

Footprint footprint_of(Sprite sprite) {
    if (TILTS) return tilted_footprint(sprite);
    return flat_footprint(sprite);
}

// A sprite at one pixel.
struct Fragment {
    bool is_covered;
    vec2 at;  // from -1 to 1, with Y up
    float depth;
    float view_z;
};

Fragment fragment_at(Footprint footprint, vec2 pixel) {
    bvec2 in_bounds = bvec2(uvec2(greaterThanEqual(pixel, footprint.bounds.xy)) &
        uvec2(lessThan(pixel, footprint.bounds.zw)));
    vec3 point = footprint.to_sprite * vec3(pixel + 0.5 - footprint.origin, 1);
    Fragment fragment = Fragment(all(in_bounds), point.xy, footprint.clip_z.z, footprint.view_z.z);
    if (TILTS) {
        float depth = dot(footprint.clip_z, point);
        // A sprite that is seen edge-on gives infinities and NaNs, which fail these tests.
        bool is_inside = all(lessThanEqual(abs(point.xy), point.zz));
        bool is_covered = all(bvec4(fragment.is_covered, is_inside, depth >= 0, depth <= 1));
        vec2 at = mix(vec2(0), point.xy / point.z, bvec2(is_covered));
        fragment = Fragment(is_covered, at, depth, dot(footprint.view_z, vec3(at, 1)));
    } else if (ROTATES) {
        fragment.is_covered = all(bvec2(fragment.is_covered, max(abs(point.x), abs(point.y)) <= 1));
    }
    return fragment;
}

#endif
