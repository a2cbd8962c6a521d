// The share of the sun's light that reaches a point in shadow space.
#ifndef SUNLIGHT_GLSL
#define SUNLIGHT_GLSL
#include "shadows/shadow_map.glsl"

// The first SHADOW_LAYERS have the shadow of the particles alone. The others have the scenery's too, blurred to the
// size of a cell.
layout(binding = BINDING_TRANSMITTANCE) uniform sampler2DArray transmittance;

// A point behind the region has the shadow that leaves its far side.
float transmittance_at(vec3 at, uint first_layer) {
    float face = clamp(at.z, 0, 1) * SHADOW_SLICES, layer = min(floor(face / 3), SHADOW_LAYERS - 1);
    vec4 weights = max(1 - abs(face - 3 * layer - vec4(0, 1, 2, 3)), 0);
    return dot(textureLod(transmittance, vec3(at.xy, first_layer + layer), 0), weights);
}

// Shadows fade out over the last sixteenth of the region's width.
float faded_at_sides(float sunlight, vec3 at) {
    vec2 to_side = min(at.xy, 1 - at.xy);
    return mix(1, sunlight, clamp(16 * min(to_side.x, to_side.y), 0, 1));
}

// The scenery's shadow has a sharp edge here. Particles that are less than `skipped` nearer the sun do not count.
float sunlight_on_surface(vec3 at, float skipped) {
    float sunlight = transmittance_at(at - vec3(0, 0, skipped), 0);
    if (HAS_SHADOW_MAP) sunlight *= shadow_map_visibility(at);
    return faded_at_sides(sunlight, at);
}

// Here it has a soft one, so that a sprite darkens gradually as it crosses.
float sunlight_in_air(vec3 at) { return faded_at_sides(transmittance_at(at, SHADOW_LAYERS), at); }

#endif
