// The scene's depth buffer.
#ifndef DEPTH_GLSL
#define DEPTH_GLSL
#include "common/camera.glsl"

layout(binding = BINDING_DEPTH) uniform sampler2D scene_depth;

float depth_at(ivec2 pixel) {
    return texelFetch(scene_depth, clamp(pixel, ivec2(0), ivec2(scene.camera.size) - 1), 0).r;
}

vec3 scene_at(ivec2 pixel) { return unproject(vec2(pixel) + 0.5, depth_at(pixel)); }

// The fade of a soft particle: 0 at the scene's surface, and 1 at `reach` metres in front of it.
float soft_fade(float scene_z, float view_z, float reach) {
    return mix(1.0, clamp((view_z - scene_z) / max(reach, 1e-9), 0, 1), reach > 0);
}

#endif
