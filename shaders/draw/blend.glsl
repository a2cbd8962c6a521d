// The colour output of every fragment shader that draws particles.
#ifndef BLEND_GLSL
#define BLEND_GLSL
#include "common/prelude.glsl"

layout(location = 0) out vec4 out_color;

// `shaded` is premultiplied by coverage. The pipeline's blend is always source + (1 - source alpha) * target, so an
// alpha of zero adds light.
void output_color(vec4 shaded, float alpha) {
    if (OVERDRAW) {
        out_color = vec4(1, 1, 1, 0);
    } else if (BLEND == BLEND_OPAQUE) {
        if (shaded.a < 0.5) discard;
        out_color = shaded / shaded.a * (FAINT ? alpha : 1);
    } else {
        out_color = vec4(shaded.rgb, BLEND == BLEND_ALPHA ? shaded.a : 0) * alpha;
    }
}

#endif
