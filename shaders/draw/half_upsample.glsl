// Enlarges the half-resolution picture. It is a bilinear filter that ignores the samples which saw another surface than
// this pixel does, so that particles behind the scenery do not bleed over its edge.
#ifndef HALF_UPSAMPLE_GLSL
#define HALF_UPSAMPLE_GLSL
#include "common/color.glsl"
#include "common/prelude.glsl"

layout(binding = BINDING_SOURCE) uniform sampler2D half_color;
layout(binding = BINDING_HALF_DEPTH) uniform sampler2D half_depth;
layout(binding = BINDING_DEPTH) uniform sampler2D scene_depth;

// See `half_upsample.vert`.
layout(location = 0) in vec4 in_unprojection;
layout(location = 1) flat in vec2 in_pixel_width;
layout(location = 0) out vec4 out_color;

// How much `depth` would change if the surface moved away by the width of a pixel.
//
// The distance is -Z / W, where Z and W are each linear in the depth. By the quotient rule, it changes with the depth
// at the rate determinant / W². The result is the pixel's width at that distance, divided by this rate.
float depth_of_one_pixel(float depth) {
    vec2 point = in_unprojection.xy + depth * in_unprojection.zw;
    return abs(dot(in_pixel_width, vec2(point.y, -point.x)) * point.y / determinant(mat2(in_unprojection)));
}

// The change in depth from one pixel to the next. At an edge, only one side of the pixel is on the same surface, so the
// gentler side is taken.
float slope_at(ivec2 pixel, float depth) {
    ivec2 before = max(pixel - 1, 0), after = min(pixel + 1, textureSize(scene_depth, 0) - 1);
    vec4 around = vec4(texelFetch(scene_depth, ivec2(before.x, pixel.y), 0).r,
        texelFetch(scene_depth, ivec2(pixel.x, before.y), 0).r, texelFetch(scene_depth, ivec2(after.x, pixel.y), 0).r,
        texelFetch(scene_depth, ivec2(pixel.x, after.y), 0).r);
    vec4 steps = abs(around - depth);
    return min(steps.x, steps.z) + min(steps.y, steps.w);
}

// The helper invocations of a 2 x 2 block run past the edge of an odd size, and they fetch too.
ivec2 this_pixel() { return min(ivec2(gl_FragCoord.xy), textureSize(scene_depth, 0) - 1); }

// How far from `depth` a texel of the same surface can be. It is up to two pixels away. A line that is one pixel wide
// has no gentle side, so the slope has a limit.
float tolerance_at(float depth) {
    float one_pixel = depth_of_one_pixel(depth);
    return 2 * (one_pixel + min(slope_at(this_pixel(), depth), 16 * one_pixel)) + 1e-7;
}

// For each of the four texels in the order of `textureGather`: 1 if it saw the surface at `depth`, and else nearly 0.
vec4 same_surface(vec2 uv, float depth) {
    vec4 gaps = max(abs(textureGather(half_depth, uv) - depth) / tolerance_at(depth), 1);
    gaps = min(gaps * gaps, 1e8);
    return 1 / (gaps * gaps);
}

// What lies in front of the surface that this pixel sees at `depth`.
vec4 upsampled(float depth) {
    vec2 position = gl_FragCoord.xy / 2 - 0.5, share = fract(position), first = floor(position);
    vec4 weights = vec4(1 - share.x, share.x, share.x, 1 - share.x) * vec4(share.yy, 1 - share.yy);
    weights *= same_surface((first + 1) / textureSize(half_color, 0), depth);

    const ivec2 OFFSETS[4] = { ivec2(0, 1), ivec2(1, 1), ivec2(1, 0), ivec2(0, 0) };
    vec4 sum = vec4(0);
    [[unroll]] for (uint i = 0; i < 4; i++) {
        ivec2 at = clamp(ivec2(first) + OFFSETS[i], ivec2(0), textureSize(half_color, 0) - 1);
        sum += weights[i] * finite(texelFetch(half_color, at, 0));
    }
    return sum / dot(weights, vec4(1));
}

#endif
