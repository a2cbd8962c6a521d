// User interfaces are designed to blend in sRGB. A target that blends in linear light gets the nearest thing.
#version 460
#include "color.glsl"
#include "common.glsl"

layout(binding = SLOT_SOURCE) uniform sampler2D atlas;
layout(location = 0) in vec2 in_uv;
layout(location = 1) in vec4 in_color;
layout(location = 0) out vec4 out_color;

void main() {
    out_color = in_color * textureLod(atlas, in_uv, 0);
    if (SRGB_TARGET) out_color.rgb = decode_srgb(out_color.rgb);
}
