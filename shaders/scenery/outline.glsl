// Smooths the outline of a round object without multisampling. Its triangles have stepped edges, so it is faded out
// just inside them, at the outline of the exact shape. Everything here is in the object's own space.
#ifndef OUTLINE_GLSL
#define OUTLINE_GLSL
#include "common/prelude.glsl"

// The radii of the largest shapes that fit inside the models of `meshes.rs`.
const float BALL_RADIUS = 0.9976, DISC_RADIUS = 0.9988, TUBE_RADIUS = 0.077;

float change_per_pixel(float value) { return length(vec2(dFdx(value), dFdy(value))); }

// From 0 where `value` is 0 to 1 a pixel further in.
float inside(float value) { return clamp(value / max(change_per_pixel(value), 1e-12), 0, 1); }

// The line of sight through `point` misses the centre by this much, squared.
float miss_squared(vec3 point, vec3 eye) {
    float along = dot(point, eye);
    return dot(point, point) - along * along / max(dot(eye, eye), 1e-30);
}

// Near one place, the ring is taken as a straight tube.
float inside_ring(vec3 point, vec3 eye) {
    vec3 core = normalize_or(point * vec3(1, 0, 1), vec3(1, 0, 0));
    float miss = dot(point - core, normalize_or(cross(vec3(-core.z, 0, core.x), eye), vec3(0)));
    return clamp((TUBE_RADIUS - abs(miss)) / max(change_per_pixel(miss), 1e-12), 0, 1);
}

// The share of the pixel that the object covers. `eye` leads from `point` to the camera.
float outline_coverage(vec3 point, vec3 eye) {
    if (SCENERY_OUTLINE == OUTLINE_DISC) return inside(DISC_RADIUS * DISC_RADIUS - dot(point, point));
    if (SCENERY_OUTLINE == OUTLINE_RING) return inside_ring(point, eye);
    float coverage = inside(BALL_RADIUS * BALL_RADIUS - miss_squared(point, eye));
    return SCENERY_OUTLINE == OUTLINE_DOME ? coverage * inside(point.y) : coverage;
}

#endif
