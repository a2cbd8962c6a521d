// A fragment of a liquid particle's sprite, as a point on a ball.
#ifndef BALL_GLSL
#define BALL_GLSL
#include "common/depth.glsl"
#include "draw/sprite_shading.glsl"

layout(location = 0) in vec3 in_at;
layout(location = 1) flat in SpriteShading in_shading;

struct Ball {
    float radius;
    // One minus the square of the distance from its middle on screen, in radii.
    float inside;
    // Of its near side, in view space.
    float z;
};

// It discards a fragment that misses the ball, or that the scene hides.
Ball ball_here() {
    float radius = in_shading.frames.w * metres_per_pixel(to_clip(vec3(0, 0, in_at.z)));
    float inside = 1 - dot(in_at.xy, in_at.xy), z = in_at.z + radius * sqrt(max(inside, 0));
    if (inside <= 0) discard;
    if (SOFT) {
        if (z < scene_at(ivec2(gl_FragCoord.xy)).z) discard;
    }
    return Ball(radius, inside, z);
}

#endif
