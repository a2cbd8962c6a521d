// Enlarges the half-resolution picture, for a full one in which each pixel sees one surface.
#version 460
#include "draw/half_upsample.glsl"

void main() {
    if (UPSAMPLE_FILTER == UPSAMPLE_BILINEAR) {
        // Filtering a texel that has overflowed can give NaN.
        vec4 color = textureLod(half_color, gl_FragCoord.xy / 2 / textureSize(half_color, 0), 0);
        out_color = finite(mix(color, vec4(NEVER), isnan(color)));
    } else {
        out_color = upsampled(texelFetch(scene_depth, this_pixel(), 0).r);
    }
}
