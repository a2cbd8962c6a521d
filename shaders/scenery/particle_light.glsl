// The light that particles cast on the scenery.
#ifndef PARTICLE_LIGHT_GLSL
#define PARTICLE_LIGHT_GLSL
#include "common/prelude.glsl"

layout(binding = BINDING_LIGHTS) uniform LightsBlock { Light lights[MAX_LIGHTS]; };

// An open mesh is seen from both sides, so a normal that faces away is flipped. Interpolated normals face slightly away
// at a smooth silhouette, and the margin leaves those alone.
vec3 facing_normal(vec3 normal, vec3 eye) {
    return dot(normal, eye) < (SCENERY_MATERIAL == SCENERY_GROUND ? 0 : -0.15) ? -normal : normal;
}

// The inverse square law, levelled off within about 10 cm. Glass is lit from both sides.
vec3 particle_light(vec3 position, vec3 normal) {
    vec3 sum = vec3(0);
    [[unroll]] for (uint i = 0; i < LIGHT_COUNT; i++) {
        vec3 toward = lights[i].position.xyz - position;
        float nearness = inversesqrt(dot(toward, toward) + 0.01);
        float facing = SCENERY_MATERIAL == SCENERY_GLASS ? abs(dot(normal, toward)) : max(dot(normal, toward), 0);
        sum += lights[i].color.rgb * (facing * nearness * nearness * nearness);
    }
    return sum;
}

#endif
