// The scene's depth buffer.
#ifndef DEPTH_GLSL
#define DEPTH_GLSL
#include "view.glsl"

layout(binding = SLOT_DEPTH) uniform sampler2D scene_depth;

float depth_at(ivec2 pixel) { return texelFetch(scene_depth, clamp(pixel, ivec2(0), ivec2(world.view.size) - 1), 0).r; }
vec3 scene_at(ivec2 pixel) { return unproject(vec2(pixel) + 0.5, depth_at(pixel)); }

// From 0 at the scene's surface to 1 at `reach` metres in front of it.
float softness(ivec2 pixel, float view_z, float reach) {
    return mix(1.0, clamp((view_z - scene_at(pixel).z) / max(reach, 1e-9), 0, 1), reach > 0);
}

#endif
