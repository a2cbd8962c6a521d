// The colour and the width along a trail or a ribbon.
#ifndef STRIP_STYLE_GLSL
#define STRIP_STYLE_GLSL
#include "common/camera.glsl"
#include "common/gradient.glsl"
#include "particle/instance.glsl"
#include "strips/strip_joints.glsl"

layout(push_constant) uniform Push { TrailPush push; };
layout(binding = BINDING_GRADIENT) uniform TrailBlock { TrailUniforms strip; };
layout(binding = BINDING_TRAIL_HEADS) readonly restrict buffer TrailHeads { TrailHead heads[]; };

const bool REPEATS = TRAIL_TEXTURE == TRAIL_TEXTURE_TILED || TRAIL_TEXTURE == TRAIL_TEXTURE_FIXED;

float tile_length() { return strip.tile * (INSTANCED ? placement.sprite_scale : 1); }

vec4 gradient_at(float along) {
    vec4 color = strip.gradient.keys[0].value;
    [[unroll]] for (uint i = 1; i < TRAIL_KEYS; i++) color = toward_key(color, strip.gradient.keys[i], along);
    return color;
}

// `sideways` leads to an edge. `tint` multiplies the head's colour, and `taper` its width.
Joint styled_joint(TrailHead head, vec3 position, vec3 sideways, vec4 tint, float taper, float u) {
    float pixel = max(metres_per_pixel(to_clip(position)), 0);
    float half_width = head.half_width * (FACING == FACING_PIXELS ? pixel : 1) * (TAPERS ? taper : 1);
    // As with sprites, a strip thinner than its filter is drawn wider and fainter.
    float drawn = max(half_width, pixel);
    vec4 color = vec4(unpackHalf2x16(head.color.x), unpackHalf2x16(head.color.y)) * tint;
    color.a *= min(half_width / max(drawn, 1e-12), 1) * near_fade(push.near_fade, position);
    return Joint(position, drawn * sideways, color, u);
}

#endif
