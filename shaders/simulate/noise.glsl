// Curl noise: the curl of a smooth random field. It has no divergence, so it stirs particles without bunching them.
#ifndef NOISE_GLSL
#define NOISE_GLSL
#include "particle/attributes.glsl"

// The curl of a field that blends one random vector at each lattice point.
vec3 lattice_curl(vec3 point) {
    uvec3 cell = uvec3(ivec3(floor(point)));
    vec3 f = point - floor(point);
    vec3 ease = f * f * (3 - 2 * f);
    vec3 ease_slope = 6 * f * (1 - f);

    vec3 curl = vec3(0);
    [[unroll]] for (uint i = 0; i < 8; i++) {
        uvec3 corner = uvec3(i, i >> 1, i >> 2) & 1u;
        uvec3 at = cell + corner;
        uint bits = hash(at.x * 0x9e3779b1u + at.y * 0x85ebca77u + at.z * 0xc2b2ae3du);
        vec3 potential = vec3(uvec3(bits, bits >> 10, bits >> 20) & 1023u) / 511.5 - 1;
        vec3 weight = mix(1 - ease, ease, vec3(corner));
        vec3 slope = (vec3(corner) * 2 - 1) * ease_slope;
        curl += cross(slope * weight.yzx * weight.zxy, potential);
    }
    return curl;
}

// Two octaves that slide past each other, so that the pattern changes as well as moves.
vec3 curl_noise(vec3 point, float phase) {
    point = clamp(point, -1e8, 1e8);
    return lattice_curl(point + phase * vec3(0.3, -0.8, 0.5))
        + 0.5 * lattice_curl(2.1 * point + phase * vec3(-0.9, 0.4, -0.7) + 17.3);
}

#endif
