// One layer of the rasterizer's fill rate.
#version 460
#include "ceilings/layer.glsl"

layout(location = 0) in vec2 in_at;
layout(location = 0) out vec4 out_color;

void main() { out_color = layer_at(in_at, vec4(0.04, 0.03, 0.02, 0.1)); }
