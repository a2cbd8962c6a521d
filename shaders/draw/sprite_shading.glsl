// Unpacks a sprite and gives its colour at a point. Every draw path shades with this, so their pictures agree.
#ifndef SPRITE_SHADING_GLSL
#define SPRITE_SHADING_GLSL
#include "draw/flat_sprites.glsl"
#include "draw/materials.glsl"
#include "draw/sprite_textures.glsl"
#include "illumination/sprite_light.glsl"

// The values that are the same for every fragment of a sprite, packed as vertex outputs.
struct SpriteShading {
    vec4 color;
    vec4 frames;  // layer, next layer, how far between; mip level, or a dot's radius in pixels
    vec4 style;   // `pack_kind`, cutoff, texel share, softness
    uvec4 light;  // from `pack_light`
};

float pack_kind(Material material) {
    uint flags = MIXES_BLENDS || HAS_STRIPS ? material.flags : 0;
    return material.shape | material.sprite_array << 2 | material.has_normal_map << 5 | flags << 6;
}

uint shape_of(SpriteShading shading) { return uint(shading.style.x) & 3; }
uint array_of(SpriteShading shading) { return uint(shading.style.x) >> 2 & 7; }
bool has_normal_map(SpriteShading shading) { return (uint(shading.style.x) >> 5 & 1) != 0; }
bool has_flag(SpriteShading shading, uint flag) { return (uint(shading.style.x) >> 6 & flag) != 0; }

vec4 color_of(Sprite sprite) { return vec4(unpackHalf2x16(sprite.color.x), unpackHalf2x16(sprite.color.y)); }
vec2 extent_of(Sprite sprite) { return unpackHalf2x16(sprite.extent); }
// Without its mirroring. Lavapipe would take `abs` of each half float one lane at a time.
vec2 half_size_of(Sprite sprite) { return unpackHalf2x16(sprite.extent & 0x7fff7fffu); }
uvec4 frames_of(Sprite sprite) { return (uvec4(sprite.frames) >> uvec4(0, 8, 16, 24)) & 255u; }

mat2 rotation_of(Sprite sprite) { return turned_by(ROTATES ? unpackSnorm2x16(sprite.rotation) : vec2(1, 0)); }

// Half the size of the box around the sprite, in pixels.
vec2 half_bounds_of(Sprite sprite) {
    mat2 rotation = rotation_of(sprite);
    vec2 extent = half_size_of(sprite);
    return abs(rotation[0]) * extent.x + abs(rotation[1]) * extent.y;
}

// The result is a constant if the draw group has only the `wanted` shape, or does not have it at all.
bool is_shape(uint shape, uint wanted) {
    return SPRITE_SHAPES == 1u << wanted || ((SPRITE_SHAPES >> wanted & 1) != 0 && shape == wanted);
}

// A dot's edge fades over one pixel, so its quad reaches half a pixel further than the dot does. A dot of one pixel has
// no margin, and stays one pixel. These give the margin for the dot's radius, and for the radius with its margin.
float dot_margin(float radius) { return clamp(radius - 0.5, 0, 0.5); }
float dot_margin_within(float extent) { return clamp(0.5 * extent - 0.25, 0, 0.5); }

float mip_level(Material material, vec2 extent) {
    // At half resolution a sprite keeps the mip level of the full picture, since upsampling blurs it enough.
    vec2 texels_per_pixel = material.frame_size / ((HALF_RESOLUTION ? 4 : 2) * extent);
    float level = max(log2(max(texels_per_pixel.x, texels_per_pixel.y)), 0);
    // The mean alpha of a whole frame would pass a cutoff always or never. One texel passes it in the right share.
    bool is_cut = any(bvec2(BLEND == BLEND_OPAQUE, HAS_CUTOFF_OR_MIX && material.cutoff > 0));
    return material.finest_mip + mix(level, 0, all(bvec2(is_cut, min(extent.x, extent.y) <= 0.5)));
}

// A flat sprite that is seen from the side is squeezed one way. This takes its mip level halfway to that way's.
float foreshortening(Sprite sprite, Material material) {
    if (!LIES_FLAT) return 1;
    vec3 normal = mat3(scene.camera.from_world) * normal_of_plane(sprite.rotation);
    return mix(1, sqrt(max(abs(dot(normal, toward_camera(sprite.position))), 0.01)), lies_flat(material));
}

SpriteShading shading_of(Sprite sprite, Material material, uvec4 light) {
    uvec4 cell = frames_of(sprite);
    vec2 extent = max(half_size_of(sprite), 1e-3);
    float detail = min(extent.x, extent.y);
    if (SPRITE_SHAPES >> SPRITE_TEXTURE != 0) {
        float level = mip_level(material, extent * foreshortening(sprite, material));
        detail = mix(detail, level, is_shape(material.shape, SPRITE_TEXTURE));
    }
    return SpriteShading(color_of(sprite),
        vec4(material.first_layer + cell.yz, float(cell.w * (material.flags & MATERIAL_BLENDS_FRAMES)) / 255, detail),
        vec4(pack_kind(material), material.cutoff, material.texel_share, material.soft), light);
}

// The premultiplied colour of the sprite's shape or texture.
vec4 sample_shape(SpriteShading shading, vec2 at) {
    uint shape = shape_of(shading);
    if (is_shape(shape, SPRITE_TEXTURE)) return sample_color(array_of(shading), shading.frames, at);
    if (is_shape(shape, SPRITE_DOT)) {
        float extent = shading.frames.w;
        return vec4(clamp((1 - length(at)) * extent + (0.5 - dot_margin_within(extent)), 0, 1));
    }
    if (is_shape(shape, SPRITE_GLOW)) {
        float falloff = max(1 - dot(at, at), 0);
        return vec4(falloff * falloff * falloff);
    }
    return vec4(1);
}

// Without a normal map, a sprite is shaded as a ball.
vec3 normal_at(SpriteShading shading, vec2 at) {
    vec3 ball = vec3(at, sqrt(max(1 - dot(at, at), 0)));
    if (NORMAL_ARRAYS == 0) return ball;
    return mix(ball, sample_normal(array_of(shading), shading.frames, at), bvec3(has_normal_map(shading)));
}

// The share of a texel that is left when the particle's `alpha` has fallen from 1. The faintest go first.
float eroded(float texel_alpha, float alpha, float softness) {
    return clamp((texel_alpha - (1 - alpha) * (1 + softness)) / softness + 1, 0, 1);
}

vec4 color_under_white_light(SpriteShading shading, vec2 at) {
    vec4 shape = sample_shape(shading, at);
    float cutoff = shading.style.y, texel_share = shading.style.z, alpha = shading.color.a;
    // Erosion takes the place of the fade, so this divides by the alpha that is multiplied in later.
    if (ERODES) shape *= mix(1, eroded(shape.a, alpha, max(-cutoff, 1e-3)) / max(alpha, 1e-6), cutoff < 0);
    if (!HAS_CUTOFF_OR_MIX) return vec4(shading.color.rgb, 1) * shape;
    shape *= mix(1.0, step(cutoff, shape.a) / max(shape.a, 1e-9), cutoff > 0);
    vec3 mixed = mix(shading.color.rgb * shape.a, shape.rgb, texel_share);
    return vec4(mix(mixed, shading.color.rgb * shape.rgb, bvec3(texel_share < 0)), shape.a);
}

// The sprite's colour, premultiplied by the shape's coverage, and that coverage. The particle's alpha comes later.
vec4 shade(SpriteShading shading, vec2 at) {
    vec4 color = color_under_white_light(shading, at);
    if (LIT) color.rgb = min(color.rgb * light_at_normal(shading.light, normal_at(shading, at)), MOST_HALF);
    if (MIXES_BLENDS) color.a *= float(!has_flag(shading, MATERIAL_IS_ADDITIVE));
    return color;
}

#endif
