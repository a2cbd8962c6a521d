// Shades a ribbon with its texture, or else fades it toward its edges.
#version 460
#include "draw/blend.glsl"

layout(binding = BINDING_SPRITE_ARRAY) uniform sampler2DArray image;

layout(location = 0) centroid in vec4 in_color;
layout(location = 1) centroid in float in_across;
layout(location = 2) in float in_along;  // in lengths of the texture, from the head

vec4 shape() {
    if (TRAIL_TEXTURE == TRAIL_TEXTURE_NONE) return vec4(max(1 - in_across * in_across, 0));
    // The texture's right edge is at the head. The mip level comes from `uv` before it wraps, so it has no seam.
    vec2 uv = vec2(1 - in_along, 0.5 - 0.5 * in_across);
    float u = TRAIL_TEXTURE == TRAIL_TEXTURE_TILED ? fract(uv.x) : uv.x;
    return textureGrad(image, vec3(u, uv.y, 0), dFdx(uv), dFdy(uv));
}

void main() { output_color(vec4(in_color.rgb, 1) * shape(), in_color.a); }
