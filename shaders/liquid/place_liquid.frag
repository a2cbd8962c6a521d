// Puts the shaded liquid in the picture, with the depth of its surface. That hides what is drawn behind it later.
#version 460
#include "common/camera.glsl"

layout(binding = BINDING_LIQUID_SURFACE) uniform sampler2D surface;
layout(binding = BINDING_SOURCE) uniform sampler2D shaded;
layout(location = 0) out vec4 out_color;

void main() {
    out_color = texelFetch(shaded, ivec2(gl_FragCoord.xy), 0);
    if (out_color.a < 0) discard;
    gl_FragDepth = depth_of(texelFetch(surface, ivec2(gl_FragCoord.xy), 0).x);
}
