// Rotations as unit quaternions: x, y, z and w.
#ifndef QUATERNION_GLSL
#define QUATERNION_GLSL
#include "common/prelude.glsl"

vec3 rotate(vec4 quaternion, vec3 v) {
    return v + 2 * cross(quaternion.xyz, cross(quaternion.xyz, v) + quaternion.w * v);
}

// The rotation by `first` and then by `second`.
vec4 compose(vec4 first, vec4 second) {
    vec3 axis = second.w * first.xyz + first.w * second.xyz + cross(second.xyz, first.xyz);
    return vec4(axis, first.w * second.w - dot(first.xyz, second.xyz));
}

vec4 about_axis(vec3 axis, float angle) {
    vec2 half_turn = on_circle(0.5 * angle);
    return vec4(axis * half_turn.y, half_turn.x);
}

// The shortest rotation from one unit vector to another. If they are opposite, it is half a turn about `spare_axis`.
vec4 between(vec3 from, vec3 to, vec3 spare_axis) {
    vec4 halfway = vec4(cross(from, to), 1 + dot(from, to));
    float square = dot(halfway, halfway);
    return mix(vec4(spare_axis, 0), halfway * inversesqrt(max(square, 1e-12)), bvec4(square > 1e-12));
}

#endif
