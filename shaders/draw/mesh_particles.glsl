// What the cull and the draw of mesh particles share: their orientation, and a sphere's levels of detail.
#ifndef MESH_PARTICLES_GLSL
#define MESH_PARTICLES_GLSL
#include "common/quaternion.glsl"

// A mesh has no flipbook, so X and Y of its quaternion take 12 bits each of `frames`. Z and W are its `rotation`.
void store_orientation(inout Sprite sprite, vec4 quaternion) {
    uvec2 first = uvec2(clamp(quaternion.xy, -1, 1) * 2047 + 2047.5);
    sprite.frames = first.x << 8 | first.y << 20;
    sprite.rotation = packSnorm2x16(quaternion.zw);
}

// In world space.
vec4 orientation_of(Sprite sprite) {
    vec2 first = vec2(uvec2(sprite.frames) >> uvec2(8, 20) & 4095u) / 2047 - 1;
    return normalize(vec4(first, unpackSnorm2x16(sprite.rotation)));
}

// A level has 3 << level rings from pole to pole, and twice as many meridians.
uint sphere_indices(uint level) { return 12 * (3u << level) * (3u << level); }

// The coarsest level whose outline is within half a pixel of a circle.
// A chord falls short of its arc by radius * (pi / rings)² / 8.
uint sphere_level(float radius_in_pixels) {
    float rings = TAU / 4 * sqrt(radius_in_pixels);
    return uint(clamp(ceil(log2(max(rings / 3, 1))), 0, SPHERE_LEVELS - 1));
}

#endif
