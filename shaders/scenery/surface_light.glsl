// The light on a solid surface: that of the scenery, or of a mesh particle.
#ifndef SURFACE_LIGHT_GLSL
#define SURFACE_LIGHT_GLSL
#include "lights/point_lights.glsl"

// An open mesh is seen from both sides, so a normal that faces away is flipped. Smoothed normals face slightly away at
// a silhouette, and the margin leaves those alone.
vec3 facing_normal(vec3 normal, vec3 eye) {
    return dot(normal, eye) < (SCENERY_MATERIAL == SCENERY_GROUND ? 0 : -0.15) ? -normal : normal;
}

// More of the ambient light comes from above than from below.
vec3 daylight(vec3 ambient, vec3 sun, vec3 sun_direction, vec3 normal) {
    return ambient * (0.7 + 0.3 * normal.y) + sun * max(dot(normal, sun_direction), 0);
}

// Glass is lit from both sides.
vec3 point_light(vec3 position, vec3 normal) {
    vec3 sum = vec3(0);
    [[unroll]] for (uint i = 0; i < LIGHT_COUNT; i++) {
        vec3 toward = lights[i].position.xyz - position;
        float nearness = inversesqrt(dot(toward, toward) + LIGHT_CORE);
        float facing = SCENERY_MATERIAL == SCENERY_GLASS ? abs(dot(normal, toward)) : max(dot(normal, toward), 0);
        sum += lights[i].color.rgb * (facing * nearness * nearness * nearness);
    }
    return sum;
}

#endif
