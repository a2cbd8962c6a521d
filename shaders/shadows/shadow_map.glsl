// The depth of the scenery, as the sun sees it.
#ifndef SHADOW_MAP_GLSL
#define SHADOW_MAP_GLSL
#include "common/prelude.glsl"

layout(binding = BINDING_SHADOW_MAP) uniform sampler2D shadow_map;

// From the map's depth to Z in shadow space. Where the map holds nothing, that is very far.
vec4 z_of_depth(vec4 depth) {
    return mix(depth * (1 + 2 * SHADOW_MAP_MARGIN) - SHADOW_MAP_MARGIN, vec4(NEVER), equal(depth, vec4(1)));
}

// The share of the sun that the scenery does not block, by percentage-closer filtering of 2 x 2 texels.
float shadow_map_visibility(vec3 at) {
    float side = max(SHADOW_CELLS * SHADOW_MAP_DETAIL, 1);
    vec2 texel = at.xy * side - 0.5, share = fract(texel);
    vec4 is_lit = step(at.z, z_of_depth(textureGather(shadow_map, (floor(texel) + 1) / side)));
    return mix(mix(is_lit.w, is_lit.z, share.x), mix(is_lit.x, is_lit.y, share.x), share.y);
}

#endif
