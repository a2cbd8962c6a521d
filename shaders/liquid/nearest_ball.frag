// Keeps the nearest ball at each pixel: its Z in view space, its radius, its foam, and how much of a gap in the foam
// this pixel is. A radius of zero means no liquid.
#version 460
#include "liquid/ball.glsl"

layout(location = 0) out vec4 out_surface;

// Lace from 0 to 1 that is fixed to the ball, and so moves with the liquid. Where it would be finer than the pixels, it
// gives way to its mean.
float lace(float seed, float radius_in_pixels) {
    vec2 at = in_at.xy * 9 + seed * vec2(0.71, 1.37);
    at += 1.3 * sin(0.83 * at.yx + seed);
    float waves = abs(sin(at.x) + sin(at.y) + 0.6 * sin(1.9 * at.x - 1.3 * at.y));
    return mix(0.45, min(0.5 * waves, 1), smoothstep(2, 9, radius_in_pixels));
}

void main() {
    Ball ball = ball_here();
    // The cull pass has put the foam and the seed in place of a flipbook's frames.
    out_surface = vec4(ball.z, ball.radius, in_shading.frames.x / 255, lace(in_shading.frames.y, in_shading.frames.w));
    gl_FragDepth = depth_of(ball.z);
}
