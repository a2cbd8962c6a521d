// The fragment shader of the geometry, instanced, pulled and mesh paths.
#version 460
#include "common/depth.glsl"
#include "draw/blend.glsl"
#include "draw/sprite_shading.glsl"

// With multisampling, a polygon can cover part of a pixel and not its centre. `centroid` keeps this inside the polygon.
layout(location = 0) centroid in vec3 in_at;
layout(location = 1) flat in SpriteShading in_shading;

void main() {
    float alpha = in_shading.color.a;
    if (SOFT) alpha *= soft_fade(scene_at(ivec2(gl_FragCoord.xy)).z, in_at.z, in_shading.style.w);
    output_color(WIREFRAME ? vec4(in_shading.color.rgb, 1) : shade(in_shading, in_at.xy), alpha);
}
