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
    Material material = material_of(sprite);
    if (TILTS) {
        up = normalize_or(material.axis, up);
        right = normalize_or(cross(material.axis, toward_camera(sprite.position)), right);
    }
    vec2 extent = extent_of(sprite) * metres_per_extent(to_clip(sprite.position), lies_flat(material));
    mat2x3 plane = mat2x3(right, up) * rotation_of(sprite);
    if (LIES_FLAT) {
        mat2x3 own = mat3(scene.camera.from_world) * unpack_plane(sprite.rotation);
        [[unroll]] for (uint i = 0; i < 2; i++) plane[i] = mix(plane[i], own[i], bvec3(lies_flat(material)));
    }
    return Quad(sprite.position, plane[0] * extent.x, plane[1] * extent.y);
}

#endif
