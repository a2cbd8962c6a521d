// Sprites that keep to a plane of their own. The `rotation` of one holds that plane, in world space: ten bits for each
// coordinate of its normal on an octahedron, and twelve for its angle about that normal.
#ifndef FLAT_SPRITES_GLSL
#define FLAT_SPRITES_GLSL
#include "common/camera.glsl"
#include "common/packing.glsl"

// How far the edge of a sprite can be from its true plane after packing, as a share of its radius.
const float PLANE_ERROR = 0.005;

// The right and the up of an upright picture on a plane. On level ground, up is -Z.
mat2x3 axes_across(vec3 normal) {
    vec3 level = vec3(normal.z, 0, -normal.x);
    vec3 right = mix(vec3(1, 0, 0), normalize_or(level, vec3(0)), bvec3(dot(level, level) > 1e-8));
    return mat2x3(right, cross(normal, right));
}

mat2 turned_by(vec2 rotation) { return mat2(rotation.x, rotation.y, -rotation.y, rotation.x); }

vec3 normal_of_plane(uint word) { return from_octahedron((vec2(word & 1023, word >> 10 & 1023) - 511) / 511).xzy; }

uint pack_plane(mat2x3 axes) {
    uvec2 steps = uvec2(to_octahedron(cross(axes[0], axes[1]).xzy) * 511 + 511.5);
    uint word = steps.x | steps.y << 10;
    vec2 right = axes[0] * axes_across(normal_of_plane(word));
    return word | uint(atan(right.y, right.x) * (4096 / TAU) + 4096.5) << 20;
}

mat2x3 unpack_plane(uint word) {
    return axes_across(normal_of_plane(word)) * turned_by(on_circle(float(word >> 20) * (TAU / 4096)));
}

// The metres in a unit of a sprite's `extent`. Part of a flat one can be in view while its centre is level with the
// camera or behind it, where a pixel has no size.
float metres_per_extent(vec4 clip, bool is_flat) {
    return metres_per_pixel(vec4(clip.xyz, mix(clip.w, max(abs(clip.w), 0.5), is_flat)));
}

#endif
