// The camera's transforms. They share a uniform block with the colliders.
#ifndef CAMERA_GLSL
#define CAMERA_GLSL
#include "common/prelude.glsl"

// Inside a loop or a branch, lavapipe loads a uniform again for every lane. A kernel that works there defines this, and
// gets a copy that is made before `main` starts. It costs a GPU nothing.
#ifdef COPY_UNIFORMS
layout(binding = BINDING_SCENE) uniform SceneBlock { SceneUniforms uniform_scene; };
struct SceneCopy { CameraUniforms camera; };
SceneCopy scene = SceneCopy(uniform_scene.camera);
#else
layout(binding = BINDING_SCENE) uniform SceneBlock { SceneUniforms scene; };
#endif

vec4 to_clip(vec3 in_view) { return scene.camera.projection * vec4(in_view, 1); }
vec3 to_view(vec3 in_world) { return (scene.camera.from_world * vec4(in_world, 1)).xyz; }
vec2 to_pixel(vec4 clip) { return (clip.xy / clip.w * 0.5 + 0.5) * scene.camera.size; }
float metres_per_pixel(vec4 clip) { return clip.w / abs(scene.camera.pixels_per_metre.y); }
vec3 toward_camera(vec3 in_view) { return normalize_or(-in_view * scene.camera.perspective, vec3(0, 0, 1)); }

// The share of its alpha that something keeps near the camera. `range` is the depth up to which it is invisible, and
// the further depth over which it fades in.
float near_fade(vec2 range, vec3 in_view) { return NEAR_FADE ? clamp((-in_view.z - range.x) / range.y, 0, 1) : 1; }

// The depth value of a Z in view space, kept between the near and the far plane.
float depth_of(float view_z) {
    vec4 clip = to_clip(vec3(0, 0, view_z));
    return clamp(clip.z / max(clip.w, 1e-9), 0, 1);
}

// The view-space position of a pixel at `depth`. Where nothing was drawn, the result is distant but finite.
vec3 unproject(vec2 pixel, float depth) {
    vec4 point = scene.camera.unprojection * vec4(pixel / scene.camera.size * 2 - 1, depth, 1);
    return point.xyz / max(point.w, 1e-7);
}

#endif
