// From a sprite's 32 bytes to its colour at a point. Every draw path shades with this, so they give one picture.
#ifndef SPRITE_GLSL
#define SPRITE_GLSL
#include "view.glsl"

layout(binding = SLOT_MATERIALS) uniform MaterialsBlock { Materials materials; };
layout(binding = SLOT_SHEET) uniform sampler2DArray sheet;

// All that is constant across a sprite.
struct Paint {
    vec4 color;
    vec4 frames;  // layer, next layer, how far between; mip level, or a dot's radius in pixels
    vec4 style;   // figure, cutoff, texel share, softness
};

vec4 color_of(Sprite sprite) { return vec4(unpackHalf2x16(sprite.color.x), unpackHalf2x16(sprite.color.y)); }
vec2 extent_of(Sprite sprite) { return unpackHalf2x16(sprite.extent); }
uvec4 cell_of(Sprite sprite) { return (uvec4(sprite.cell) >> uvec4(0, 8, 16, 24)) & 255u; }

Material material_of(Sprite sprite) { return materials.list[SINGLE_MATERIAL ? 0 : sprite.cell & 255]; }

mat2 roll_of(Sprite sprite) {
    vec2 roll = ROLLS ? unpackSnorm2x16(sprite.roll) : vec2(1, 0);
    return mat2(roll.x, roll.y, -roll.y, roll.x);
}

// Constant when the batch has only that figure, or lacks it.
bool is_figure(uint figure, uint wanted) {
    return FIGURES == 1u << wanted || ((FIGURES >> wanted & 1) != 0 && figure == wanted);
}

Paint paint_of(Sprite sprite, Material material) {
    uint figure = material.figure;
    uvec4 cell = cell_of(sprite);
    vec2 extent = max(abs(extent_of(sprite)), 1e-3);
    vec2 texels_per_pixel = material.layer_size / (2 * extent);
    float detail = is_figure(figure, FIGURE_TEXTURE)
        ? log2(max(texels_per_pixel.x, texels_per_pixel.y))
        : min(extent.x, extent.y);
    return Paint(color_of(sprite),
        vec4(material.first_layer + cell.yz, float(cell.w * material.blends_frames) / 255, detail),
        vec4(figure, material.cutoff, material.texel_share, material.soft));
}

// Premultiplied. `at` runs from -1 to 1, with Y up.
vec4 figure_at(Paint paint, vec2 at) {
    uint figure = uint(paint.style.x);
    if (is_figure(figure, FIGURE_TEXTURE)) {
        vec2 uv = vec2(0.5, -0.5) * at + 0.5;
        vec4 texel = textureLod(sheet, vec3(uv, paint.frames.x), paint.frames.w);
        if (!BLENDS_FRAMES) return texel;
        return mix(texel, textureLod(sheet, vec3(uv, paint.frames.y), paint.frames.w), paint.frames.z);
    }
    if (is_figure(figure, FIGURE_DOT)) return vec4(clamp((1 - length(at)) * paint.frames.w + 0.5, 0, 1));
    if (is_figure(figure, FIGURE_GLOW)) {
        float falloff = max(1 - dot(at, at), 0);
        return vec4(falloff * falloff * falloff);
    }
    return vec4(1);
}

// The colour premultiplied by the figure's coverage, and that coverage. The particle's own alpha is not in it yet.
vec4 shade(Paint paint, vec2 at) {
    vec4 figure = figure_at(paint, at);
    float cutoff = paint.style.y, texel_share = paint.style.z;
    if (!STYLED) return vec4(paint.color.rgb, 1) * figure;
    figure *= mix(1.0, step(cutoff, figure.a) / max(figure.a, 1e-9), cutoff > 0);
    vec3 mixed = mix(paint.color.rgb * figure.a, figure.rgb, texel_share);
    return vec4(mix(mixed, paint.color.rgb * figure.rgb, bvec3(texel_share < 0)), figure.a);
}

#endif
