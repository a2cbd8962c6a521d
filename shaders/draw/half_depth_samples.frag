// As `half_depth.frag`, from every sample of the four pixels.
#version 460
#include "draw/depth_samples.glsl"

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec2 range = vec2(1, 0);
    [[unroll]] for (int i = 0; i < 4; i++) range = with_depths_of(2 * pixel + ivec2(i % 2, i / 2), range);
    gl_FragDepth = (pixel.x + pixel.y) % 2 == 0 ? range.x : range.y;
}
