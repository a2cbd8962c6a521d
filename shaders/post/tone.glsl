// Adds the bloom to a pixel's light, and applies exposure and the tone curve.
#ifndef TONE_GLSL
#define TONE_GLSL
#include "common/color.glsl"

layout(push_constant) uniform Push { TonemapPush push; };
layout(binding = BINDING_BLOOM) uniform sampler2D bloom;

// Bright light spills into the other channels, so that it burns to white as on film. Then a toe and a long shoulder.
vec3 filmic(vec3 light) {
    light += 0.02 * max(light.r + light.g + light.b - 1, 0);
    return 1 - exp(-1.35 * light * (light + 0.02) / (light + 0.06));
}

// Black for no fragment, then blue, cyan, green, yellow and red at 1, 4, 16, 64 and 256, and white at 1024.
vec3 heat_map(float fragments) {
    float at = fragments < 0.5 ? 0 : 1 + 0.5 * log2(fragments);
    const vec3 ramp[7] = {
        vec3(0), vec3(0, 0.02, 0.4), vec3(0, 0.45, 0.7), vec3(0.02, 0.7, 0.05),
        vec3(1, 0.8, 0), vec3(1, 0.02, 0), vec3(1)
    };
    vec3 color = ramp[0];
    [[unroll]] for (uint i = 1; i < 7; i++) color = mix(color, ramp[i], clamp(at - float(i - 1), 0, 1));
    return color;
}

vec3 glow_here() {
    if (!HAS_BLOOM) return vec3(0);
    return push.bloom * textureLod(bloom, gl_FragCoord.xy * push.texel, 0).rgb;
}

// The result is still linear, and no more than the finished picture can hold.
vec3 toned(vec3 light) {
    vec3 rgb = light * push.exposure;
    if (TONEMAP == TONEMAP_REINHARD) rgb /= 1 + rgb;
    if (TONEMAP == TONEMAP_FILMIC) rgb = filmic(rgb);
    if (TONEMAP == TONEMAP_HEAT_MAP) rgb = heat_map(light.r);
    return min(rgb, LINEAR_TARGET ? MOST_HALF : 1);
}

#endif
