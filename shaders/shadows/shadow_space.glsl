// From the world to shadow space, in which the region that has shadows runs from 0 to 1, and Z leads away from the sun.
#ifndef SHADOW_SPACE_GLSL
#define SHADOW_SPACE_GLSL
#include "common/camera.glsl"

vec3 to_shadow_space(vec3 in_world) { return (scene.lighting.to_shadow_space * vec4(in_world, 1)).xyz; }

// Normal-offset bias, against shadow acne. A surface looks up its shadow two texels of the shadow map out from its
// sunny side, and one texel toward the sun.
vec3 surface_in_shadow_space(vec3 position, vec3 normal) {
    float texel = scene.lighting.shadow_width / max(SHADOW_CELLS * SHADOW_MAP_DETAIL, 1);
    vec3 sunny_side = dot(normal, scene.lighting.sun_direction) < 0 ? -normal : normal;
    return to_shadow_space(position + texel * (2 * sunny_side + scene.lighting.sun_direction));
}

#endif
