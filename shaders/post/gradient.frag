// Applies the gradient map to a picture.
#version 460
#include "common/color.glsl"
#include "post/gradient_map.glsl"

layout(binding = BINDING_SOURCE) uniform sampler2D source;
layout(location = 0) out vec4 out_color;

void main() { out_color = gradient_mapped(finite(texelFetch(source, ivec2(gl_FragCoord.xy), 0))); }
