// Shades a sprite, or a piece of a trail or a ribbon. A piece without a texture fades toward its edges.
#version 460
#include "common/depth.glsl"
#include "draw/blend.glsl"
#include "draw/sprite_shading.glsl"

layout(location = 0) centroid in vec3 in_at;
layout(location = 1) flat in SpriteShading in_shading;
layout(location = 5) centroid in vec4 in_piece_color;
// With `centroid`, this would have the wrong derivatives.
layout(location = 6) in vec2 in_piece_uv;

// `texels` is how many lie under one pixel.
vec4 shade_piece(float texels) {
    vec4 shape = vec4(max(1 - in_at.y * in_at.y, 0));
    if (is_shape(shape_of(in_shading), SPRITE_TEXTURE)) {
        float u = has_flag(in_shading, MATERIAL_REPEATS) ? fract(in_piece_uv.x) : in_piece_uv.x;
        vec4 frames = vec4(in_shading.frames.xx, 0, in_shading.frames.w + log2(max(texels, 1)));
        shape = sample_color(array_of(in_shading), frames, vec2(2 * u - 1, in_piece_uv.y));
    }
    return shape * vec4(in_piece_color.rgb, !has_flag(in_shading, MATERIAL_IS_ADDITIVE) || !MIXES_BLENDS);
}

void main() {
    vec2 in_texels = in_piece_uv * vec2(1, 0.5) * in_shading.frames.yz;
    float texels = max(length(dFdx(in_texels)), length(dFdy(in_texels)));
    bool is_piece = has_flag(in_shading, MATERIAL_IS_STRIP);
    vec4 color = is_piece ? in_piece_color : in_shading.color, shaded = vec4(color.rgb, 1);
    if (!WIREFRAME) shaded = is_piece ? shade_piece(texels) : shade(in_shading, in_at.xy);
    if (SOFT) color.a *= soft_fade(scene_at(ivec2(gl_FragCoord.xy)).z, in_at.z, in_shading.style.w);
    output_color(shaded, color.a);
}
