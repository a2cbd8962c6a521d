// Fades a ribbon toward its edges.
#version 460
#include "draw/blend.glsl"

layout(location = 0) centroid in vec4 in_color;
layout(location = 1) centroid in float in_across;

void main() { output_color(vec4(in_color.rgb, 1) * max(1 - in_across * in_across, 0), in_color.a); }
