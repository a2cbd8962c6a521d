// What a particle of liquid or sand remembers, and how `Particle.matter` holds that from one step to the next.
#ifndef MATTER_STATE_GLSL
#define MATTER_STATE_GLSL
#include "common/prelude.glsl"

// All zeros is matter at rest.
struct MatterState {
    // The gradient of the velocity around it. Without this, each trip to the grid would smooth its swirls away.
    mat3 gradient;
    // The logarithm of its volume over that at rest. It is negative under pressure.
    float swelling;
    // For sand: the part of its stress that is not pressure. It is symmetric, and its trace is zero.
    mat3 shear;
    // For liquid, from 0 to 1: how white it is, and how far from any other liquid.
    float foam;
    float spray;
};

// The same state, for substeps that are `share` times as long.
MatterState rescaled(MatterState state, float share) {
    state.gradient *= share;
    state.shear *= share * share;
    return state;
}

vec3 off_diagonal(mat3 matrix) { return vec3(matrix[0].y, matrix[0].z, matrix[1].z); }

mat3 shear_of(vec2 diagonal, vec3 off) {
    return mat3(diagonal.x, off.x, off.y, off.x, diagonal.y, off.z, off.y, off.z, -diagonal.x - diagonal.y);
}

// Some GPUs round toward zero when they pack half floats, which would let a heap creep. So this rounds first. The scale
// keeps small strains clear of the numbers that are too small for a half.
uint pack_pair(float first, float second) {
    uvec2 bits = floatBitsToUint(clamp(vec2(first, second) * 1024, -MOST_HALF, MOST_HALF));
    return packHalf2x16(uintBitsToFloat((bits + 0x1000u) & ~0x1fffu));
}

vec2 unpack_pair(uint word) { return unpackHalf2x16(word) / 1024; }

// Liquid needs only the first six words.
uvec4[2] pack_matter(MatterState state) {
    mat3 g = state.gradient;
    vec2 sixth = MATTER == MATTER_SAND ? vec2(state.shear[0].x, state.shear[1].y) : vec2(state.foam, state.spray);
    vec3 off = off_diagonal(state.shear);
    uvec3 upper_rows = uvec3(pack_pair(g[0].x, g[0].y), pack_pair(g[1].x, g[1].y), pack_pair(g[2].x, g[2].y));
    uvec2 last = uvec2(pack_pair(off.x, off.y), pack_pair(off.z, 0));
    return uvec4[2](uvec4(upper_rows, pack_pair(g[0].z, g[1].z)),
        uvec4(pack_pair(g[2].z, state.swelling), pack_pair(sixth.x, sixth.y), last));
}

MatterState unpack_matter(uvec4 words[2]) {
    vec2 fourth = unpack_pair(words[0].w), fifth = unpack_pair(words[1].x), sixth = unpack_pair(words[1].y);
    mat3 gradient = mat3(unpack_pair(words[0].x), fourth.x, unpack_pair(words[0].y), fourth.y,
        unpack_pair(words[0].z), fifth.x);
    if (MATTER != MATTER_SAND) return MatterState(gradient, fifth.y, mat3(0), sixth.x, sixth.y);
    mat3 shear = shear_of(sixth, vec3(unpack_pair(words[1].z), unpack_pair(words[1].w).x));
    return MatterState(gradient, fifth.y, shear, 0, 0);
}

#endif
