// Directions and colours in one word each.
#ifndef PACKING_GLSL
#define PACKING_GLSL
#include "common/prelude.glsl"

// Octahedral encoding: a direction is a point on an octahedron, whose lower half is folded out to make a square.
vec2 to_octahedron(vec3 direction) {
    vec3 point = direction / dot(abs(direction), vec3(1));
    vec2 folded = (1 - abs(point.yx)) * mix(vec2(1), vec2(-1), lessThan(point.xy, vec2(0)));
    return mix(point.xy, folded, bvec2(point.z < 0));
}

vec3 from_octahedron(vec2 point) {
    float z = 1 - abs(point.x) - abs(point.y);
    return normalize(vec3(point + min(z, 0) * mix(vec2(1), vec2(-1), lessThan(point, vec2(0))), z));
}

// No direction gives zero, which is read as +X.
uint pack_direction(vec3 direction) { return max(packSnorm2x16(to_octahedron(direction)), 1); }
vec3 unpack_direction(uint word) { return from_octahedron(mix(unpackSnorm2x16(word), vec2(1, 0), bvec2(word == 0))); }

// A colour in three bytes. They hold square roots, which spend more of their steps on dark colours.
uint pack_color(vec3 rgb) { return packUnorm4x8(vec4(sqrt(max(rgb, 0) / max(max_component(rgb), 1)), 0)); }

vec3 unpack_color(uint word) {
    vec3 root = unpackUnorm4x8(word).rgb;
    return root * root;
}

uint pack_with_alpha(vec4 color) { return pack_color(color.rgb) | packUnorm4x8(vec4(0, 0, 0, color.a)); }
vec4 unpack_with_alpha(uint word) { return vec4(unpack_color(word), unpackUnorm4x8(word).a); }

#endif
