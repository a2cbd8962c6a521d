#version 460
#include "blend.glsl"
#include "depth.glsl"
#include "sprite.glsl"

layout(location = 0) in vec3 in_at;
layout(location = 1) flat in Paint in_paint;

void main() {
    float alpha = in_paint.color.a;
    if (SOFT) alpha *= softness(ivec2(gl_FragCoord.xy), in_at.z, in_paint.style.w);
    output_color(EDGES ? vec4(in_paint.color.rgb, 1) : shade(in_paint, in_at.xy), alpha);
}
