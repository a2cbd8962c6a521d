// A gradient from the horizon up, with the sun, its glow and distant hills. Below the horizon it is all mirrored, as in
// still water.
#version 460
#include "scenery/sky_light.glsl"

layout(location = 0) in vec3 in_ray;
layout(location = 0) out vec4 out_color;

// In radians. That is three times the real sun's, as a long lens would show it.
const float SUN_RADIUS = 0.015;

// The share of a pixel in which `value` is positive.
float coverage(float value) { return clamp(0.5 + value / max(fwidth(value), 1e-6), 0, 1); }

// The height of a range of hills in a direction, from 0 to 1. It is a sum of four waves, each finer than the last.
float ridge(vec2 bearing, float seed) {
    vec4 phase = bearing.x * vec4(0.9, -2.3, 6.1, -14.7) + bearing.y * vec4(0.7, 2.1, -4.3, -11.9);
    vec4 wave = abs(2 * fract(phase * (1 + 0.3 * seed) + seed * vec4(0.37, 0.61, 0.13, 0.83)) - 1);
    return dot(wave * wave * (3 - 2 * wave), vec4(0.6, 0.27, 0.1, 0.03));
}

void main() {
    vec3 ray = normalize(in_ray);
    float height = abs(ray.y);
    vec3 light = sky_light(ray);
    vec3 color = light + 8 * sky.glow.rgb * coverage(SUN_RADIUS - length(offset_from_sun(ray)));

    // Each nearer range is lower, and less of the sky's light is scattered in front of it. Mist lies at its foot.
    [[unroll]] for (uint i = 0; i < (HILLS ? 3 : 0); i++) {
        float top = sky.hills * (1 - 0.25 * i) * ridge(ray.xz, i);
        light *= (vec3(0.36, 0.33, 0.6) + 0.25 * (1 - min(height / sky.hills, 1))) * (1 - 0.15 * i);
        color = mix(color, light, coverage(top - height));
    }
    out_color = vec4(color * mix(vec3(1), sky.reflection.rgb, coverage(-ray.y)), 1);
}
