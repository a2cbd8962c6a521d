// Adds the bloom, applies exposure and the tone curve, and encodes the result as sRGB.
#version 460
#include "common/color.glsl"
#include "common/prelude.glsl"

layout(push_constant) uniform Push { TonemapPush push; };
layout(binding = BINDING_SOURCE) uniform sampler2D source;
layout(binding = BINDING_BLOOM) uniform sampler2D bloom;
layout(location = 0) out vec4 out_color;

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

void main() {
    vec4 light = finite(texelFetch(source, ivec2(gl_FragCoord.xy), 0));
    if (HAS_BLOOM) light.rgb += push.bloom * textureLod(bloom, gl_FragCoord.xy * push.texel, 0).rgb;
    vec3 rgb = light.rgb * push.exposure;
    if (TONEMAP == TONEMAP_REINHARD) rgb /= 1 + rgb;
    if (TONEMAP == TONEMAP_FILMIC) rgb = filmic(rgb);
    if (TONEMAP == TONEMAP_HEAT_MAP) rgb = heat_map(light.r);
    rgb = min(rgb, 1);

    if (!TRANSPARENT) {
        out_color = vec4(SRGB_TARGET ? rgb : encode_srgb(rgb), 1);
        return;
    }

    // Image files hold straight alpha, which cannot express additive light. So a glowing pixel gets the smallest alpha
    // that can carry its colour. Viewers multiply the encoded colour by alpha, so it is the encoded colour that is
    // divided, and by alpha as its eight bits will hold it.
    vec3 encoded = encode_srgb(rgb);
    float alpha = max(round(255 * min(light.a, 1)), ceil(255 * max_component(encoded) - 0.5)) / 255;
    encoded = min(encoded / max(alpha, 1e-6), 1) * float(alpha > 0);
    out_color = vec4(SRGB_TARGET ? decode_srgb(encoded) : encoded, alpha);
}
