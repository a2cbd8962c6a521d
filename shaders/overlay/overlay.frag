// User interfaces are designed to blend in sRGB. An sRGB attachment blends in linear colour instead, so for one the
// output is decoded first, which comes close.
#version 460
#include "common/color.glsl"
#include "common/prelude.glsl"

layout(binding = BINDING_SOURCE) uniform sampler2D atlas;
layout(location = 0) in vec2 in_uv;
layout(location = 1) in vec4 in_color;
layout(location = 0) out vec4 out_color;

void main() {
    out_color = in_color * textureLod(atlas, in_uv, 0);
    if (SRGB_TARGET) out_color.rgb = decode_srgb(out_color.rgb);
}
