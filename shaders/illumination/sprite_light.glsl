// The light on one sprite, as a linear function of the normal: level * (1 + slope · normal), for each of red, green and
// blue. Any number of lights add up to one such function, so a pixel costs the same however many there are.
#ifndef SPRITE_LIGHT_GLSL
#define SPRITE_LIGHT_GLSL
#include "common/prelude.glsl"

struct SpriteLight {
    vec3 level;
    mat3 slopes;  // one column for each channel, in the sprite's own axes
};

// The first word has the levels, as three fractions of 9 bits and their shared exponent. Each of the others has one
// slope, as three numbers of 10 bits from -1 to 1.
uvec4 pack_light(SpriteLight light) {
    vec3 level = clamp(light.level, 0, 32000);
    int exponent;
    frexp(max(max_component(level), exp2(-16.0)) * 1.001, exponent);
    uvec3 fractions = min(uvec3(level * exp2(float(9 - exponent)) + 0.5), 511);
    uvec4 words = uvec4(fractions.r | fractions.g << 9 | fractions.b << 18 | uint(exponent + 15) << 27);
    [[unroll]] for (uint channel = 0; channel < 3; channel++) {
        uvec3 slope = uvec3(clamp(light.slopes[channel], -1, 1) * 511 + 511.5);
        words[1 + channel] = slope.x | slope.y << 10 | slope.z << 20;
    }
    return words;
}

vec3 light_at_normal(uvec4 words, vec3 normal) {
    // This builds the float 2^(exponent - 9) from its bits. A float adds 127 to its exponent, where the word adds 15.
    float scale = uintBitsToFloat(((words.x >> 27) + 127 - 15 - 9) << 23);
    vec3 level = vec3(ivec3(words.xxx >> uvec3(0, 9, 18) & 511u)) * scale;
    mat3 by_axis = mat3(ivec3(words.yzw & 1023u) - 511, ivec3(words.yzw >> 10 & 1023u) - 511,
        ivec3(words.yzw >> 20 & 1023u) - 511);
    return level * max(1 + by_axis * (normal / 511), 0);
}

#endif
