// Adds the bloom, applies exposure and the tone curve, and encodes the result as sRGB unless it is to stay linear.
#version 460
#include "post/tone.glsl"

layout(binding = BINDING_SOURCE) uniform sampler2D source;
layout(location = 0) out vec4 out_color;

void main() {
    vec4 light = finite(texelFetch(source, ivec2(gl_FragCoord.xy), 0));
    vec3 rgb = toned(light.rgb + glow_here());

    if (LINEAR_TARGET) {
        out_color = vec4(rgb, TRANSPARENT ? min(light.a, 1) : 1);
        return;
    }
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
