// The light of the sky: a gradient from the horizon up, and the glow around the sun. Below the horizon it is mirrored.
#ifndef SKY_LIGHT_GLSL
#define SKY_LIGHT_GLSL
#include "common/gradient.glsl"

layout(binding = BINDING_GRADIENT) uniform SkyBlock { SkyUniforms sky; };

vec3 offset_from_sun(vec3 ray) { return vec3(ray.x, abs(ray.y), ray.z) - sky.sun_direction; }

vec3 sky_light(vec3 ray) {
    vec3 color = sky.gradient.keys[0].value.rgb;
    [[unroll]] for (uint i = 1; i < GRADIENT_KEYS; i++) {
        color = toward_key(vec4(color, 1), sky.gradient.keys[i], abs(ray.y)).rgb;
    }
    // Half of the glow is left about seven degrees from the sun.
    return color + sky.glow.rgb / (1 + 64 * dot(offset_from_sun(ray), offset_from_sun(ray)));
}

#endif
