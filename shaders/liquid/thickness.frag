// Sums the liquid along each ray: the optical depth of each colour, and then its thickness over DEEPEST_LIQUID.
//
// Blending dims what is there by the new alpha. That is slight, since one ball is a tiny share of that depth.
#version 460
#include "liquid/ball.glsl"

layout(push_constant) uniform Push { LiquidPush push; };
layout(location = 0) out vec4 out_sum;

void main() {
    Ball ball = ball_here();
    // A smooth bump with the ball's volume. Balls overlap, so only a share of that is liquid.
    float thickness = 4 * ball.radius * ball.inside * ball.inside * push.filled_share * in_shading.color.a;
    vec3 absorption = -log(clamp(in_shading.color.rgb, 1e-4, 1));
    out_sum = vec4(absorption * thickness, min(thickness / DEEPEST_LIQUID, 0.5));
}
