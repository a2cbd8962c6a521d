// Shades a trail with its texture, or else fades it toward its edges.
#version 460
#include "draw/blend.glsl"

layout(binding = BINDING_SPRITE_ARRAY) uniform sampler2DArray image;

layout(location = 0) centroid in vec4 in_color;
layout(location = 1) centroid in float in_across;
// The texture's right edge is at the head. With `centroid`, this would have the wrong derivatives.
layout(location = 2) in vec2 in_uv;

vec4 shape() {
    if (TRAIL_TEXTURE == TRAIL_TEXTURE_NONE) return vec4(max(1 - in_across * in_across, 0));
    // The mip level comes from the coordinates before they wrap, so it has no seam.
    float u = TRAIL_TEXTURE == TRAIL_TEXTURE_STRETCHED ? in_uv.x : fract(in_uv.x);
    return textureGrad(image, vec3(u, in_uv.y, 0), dFdx(in_uv), dFdy(in_uv));
}

void main() { output_color(vec4(in_color.rgb, 1) * shape(), in_color.a); }
