// Puts the pixels that `bend.frag` has changed in the picture.
#version 460
#include "common/prelude.glsl"

layout(binding = BINDING_SOURCE) uniform sampler2D bent;
layout(location = 0) out vec4 out_color;

void main() {
    out_color = texelFetch(bent, ivec2(gl_FragCoord.xy), 0);
    if (out_color.a < 0) discard;
}
