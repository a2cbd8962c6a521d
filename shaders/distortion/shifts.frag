// Blends a sprite's shift, in pixels, and its depth in view space. Both are weighted by its alpha.
//
// A pixel is shifted against the sprite's normal. Without a normal map that is a ball's, so the sprite magnifies.
#version 460
#include "common/depth.glsl"
#include "draw/sprite_shading.glsl"

layout(push_constant) uniform Push { DistortionPush push; };
layout(location = 0) in vec3 in_at;
layout(location = 1) flat in SpriteShading in_shading;
layout(location = 0) out vec4 out_shift;

void main() {
    mat2 from_pixels = mat2(dFdx(in_at.xy), dFdy(in_at.xy));
    float alpha = clamp(color_under_white_light(in_shading, in_at.xy).a * in_shading.color.a, 0, 1);
    if (SOFT) {
        float scene_z = scene_at(ivec2(gl_FragCoord.xy)).z;
        alpha *= soft_fade(scene_z, in_at.z, in_shading.style.w) * float(in_at.z >= scene_z);
    }
    if (alpha == 0 || abs(determinant(from_pixels)) < 1e-12) discard;

    // No shift is longer than the sprite's own radius, so a distant one bends less.
    mat2 to_pixels = inverse(from_pixels);
    float radius = max(length(to_pixels[0]), length(to_pixels[1]));
    float share = min(push.strength * scene.camera.size.y / radius, 1);
    vec2 shift = -share * (to_pixels * normal_at(in_shading, in_at.xy).xy);
    out_shift = vec4(shift, max(in_at.z, -MOST_HALF), 1) * alpha;
}
