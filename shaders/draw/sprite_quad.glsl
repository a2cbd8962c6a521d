// A sprite's quad in view space.
#ifndef SPRITE_QUAD_GLSL
#define SPRITE_QUAD_GLSL
#include "draw/sprite_shading.glsl"

// Its corners are center ± right ± up.
struct Quad {
    vec3 center;
    vec3 right;
    vec3 up;
};

Quad quad_of(Sprite sprite) {
    vec3 right = vec3(1, 0, 0), up = vec3(0, 1, 0);
    vec3 axis = material_of(sprite).axis;
    if (TURNS_ON_AXIS) {
        up = normalize_or(axis, up);
        right = normalize_or(cross(axis, toward_camera(sprite.position)), right);
    }
    vec2 extent = extent_of(sprite) * metres_per_pixel(to_clip(sprite.position));
    mat2x3 plane = mat2x3(right, up) * rotation_of(sprite);
    return Quad(sprite.position, plane[0] * extent.x, plane[1] * extent.y);
}

#endif
