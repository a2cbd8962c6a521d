// A sprite's polygon: its quad, or the octagon around what its texture shows.
#ifndef SPRITE_POLYGON_GLSL
#define SPRITE_POLYGON_GLSL
#include "draw/sprite_quad.glsl"

layout(binding = BINDING_OUTLINES) readonly restrict buffer Outlines { Outline outlines[]; };

struct Polygon {
    Quad quad;
    Outline outline;
    SpriteShading shading;
};

// The outline is enlarged by a margin, because filtering spreads colour past the last visible texel. The spread grows
// with the mip level.
Outline outline_of(Sprite sprite, SpriteShading shading) {
    if (CORNERS == 4 || !is_shape(shape_of(shading), SPRITE_TEXTURE)) return Outline(vec4(1), vec4(2));
    Material material = material_of(sprite);
    uvec2 indices = material.first_outline + frames_of(sprite).yz;
    Outline now = outlines[indices.x], next = outlines[shading.frames.z > 0 ? indices.y : indices.x];
    vec2 margin = (1 + 2.5 * exp2(shading.frames.w - material.finest_mip)) / material.frame_size;
    vec4 straight = min(max(now.straight, next.straight) + margin.xyxy, 1);
    return Outline(straight, min(max(now.diagonal, next.diagonal) + margin.x + margin.y, straight + straight.yzwx));
}

Polygon polygon_of(Sprite sprite, uvec4 light) {
    SpriteShading shading = shading_of(sprite, material_of(sprite), light);
    return Polygon(quad_of(sprite), outline_of(sprite, shading), shading);
}

// Corners in the order of a triangle strip, which zigzags from the left to the right.
vec2 corner_at(Outline outline, uint corner) {
    bool top = (corner & 1) != 0;
    if (CORNERS == 4) return vec2(corner < 2 ? -1 : 1, top ? 1 : -1);
    bool right = corner >= 4;
    vec4 straight = outline.straight, diagonal = outline.diagonal;
    float x = right ? straight.x : straight.z;
    float y = top ? straight.y : straight.w;
    float cut = top ? (right ? diagonal.x : diagonal.y) : (right ? diagonal.w : diagonal.z);
    bool on_side = corner < 2 || corner >= 6;
    return (on_side ? vec2(x, cut - x) : vec2(cut - y, y)) * vec2(right ? 1 : -1, top ? 1 : -1);
}

struct Corner {
    vec4 clip;
    vec3 at;  // within the sprite, then Z in view space
};

Corner corner_of(Polygon polygon, uint corner) {
    vec2 at = corner_at(polygon.outline, corner);
    vec3 position = polygon.quad.center + at.x * polygon.quad.right + at.y * polygon.quad.up;
    vec4 clip = to_clip(position);
    if (ON_TOP) clip.z = 0.5 * clip.w;
    return Corner(clip, vec3(at, position.z));
}

#endif
