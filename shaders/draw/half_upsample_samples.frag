// Enlarges the half-resolution picture onto a multisampled one. A pixel on an edge sees two surfaces, with other
// particles in front of each. So there are two draws: for the samples with less depth, and for those with more.
#version 460
#include "draw/depth_samples.glsl"
#include "draw/half_upsample.glsl"

void main() {
    vec2 range = with_depths_of(this_pixel(), vec2(1, 0));
    bool is_edge = range.y - range.x > min(tolerance_at(range.x), tolerance_at(range.y));
    uint greater = 0;
    [[unroll]] for (uint i = 0; i < SAMPLES; i++) {
        greater |= uint(is_edge) * uint(2 * sample_depth(this_pixel(), i) > range.x + range.y) << i;
    }
    if (GREATER_DEPTHS && greater == 0) discard;
    gl_SampleMask[0] = int(GREATER_DEPTHS ? greater : ~greater);
    out_color = upsampled(GREATER_DEPTHS ? range.y : range.x);
}
