// The camera, in the block that also holds the colliders.
#ifndef VIEW_GLSL
#define VIEW_GLSL
#include "common.glsl"

layout(binding = SLOT_WORLD) uniform WorldBlock { World world; };

vec4 to_clip(vec3 in_view) { return world.view.projection * vec4(in_view, 1); }
vec3 to_view(vec3 in_world) { return (world.view.from_world * vec4(in_world, 1)).xyz; }
vec2 to_pixel(vec4 clip) { return (clip.xy / clip.w * 0.5 + 0.5) * world.view.size; }
float metres_per_pixel(vec4 clip) { return clip.w / abs(world.view.pixels_per_metre.y); }
vec3 toward_camera(vec3 in_view) { return normalize_or(-in_view * world.view.perspective, vec3(0, 0, 1)); }

// The point in view space behind a pixel. An empty pixel of an infinite projection gives one that is merely far.
vec3 unproject(vec2 pixel, float depth) {
    vec4 point = world.view.unprojection * vec4(pixel / world.view.size * 2 - 1, depth, 1);
    return point.xyz / max(point.w, 1e-7);
}

#endif
