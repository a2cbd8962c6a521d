// A particle's colour, size and turn: what it was born with, then the stack of modifiers.
#ifndef TINTS_GLSL
#define TINTS_GLSL
#include "particle.glsl"

layout(binding = SLOT_LOOK) uniform LookBlock { Look look; };

struct Appearance {
    vec4 color;
    vec2 size;
    float angle;
};

// Every invocation walks the same keys, so the loads are uniform and nothing diverges.
vec4 curve(Tint tint, uint legs, float life) {
    vec4 value = look.keys[tint.first_key].value;
    [[unroll]] for (uint i = 1; i <= legs; i++) {
        Key key = look.keys[tint.first_key + i];
        value = mix(value, key.value, clamp((life - key.leg_start) * key.leg_slope, 0, 1));
    }
    return value;
}

// a: the range of the angle at birth, then of radians a second.
float spin(Tint tint, uint id, uint purpose, float age, float lifetime) {
    float clock = mix(age, lifetime - age, tint.counts_down != 0);
    return random_in(tint.a.xy, id, purpose) + random_in(tint.a.zw, id, purpose + 1) * clock;
}

// a.x: the factor. Squaring, unlike pow, is exact for a half.
float bounce_fade(Tint tint, uint bounces) {
    float fade = 1;
    for (float factor = tint.a.x; bounces > 0; bounces >>= 1, factor *= factor) {
        if ((bounces & 1) != 0) fade *= factor;
    }
    return fade;
}

vec3 bounce_color(Tint tint, uint bounces) { return look.keys[tint.first_key + min(bounces, tint.keys - 1)].value.rgb; }
vec3 bounce_invert(vec3 rgb, uint bounces) { return (bounces & 1) != 0 ? max(1 - rgb, 0) : rgb; }

vec4 color_at_birth(uint id) {
    if (PALETTE) return look.keys[min(uint(random(id, FOR_RED) * look.colors), look.colors - 1)].value;
    vec4 share = vec4(random(id, FOR_RED), random(id, FOR_GREEN), random(id, FOR_BLUE), random(id, FOR_OPACITY));
    return look.keys[0].value + (look.keys[1].value - look.keys[0].value) * share;
}

Appearance appearance_of(uint id, uint tag, float age) {
    float lifetime = lifetime_of(id);
    float life = min(age / lifetime, 1);
    uint bounces = bounces_in(tag);

    Appearance it = Appearance(color_at_birth(id), vec2(0), 0);
    it.color.a *= random_in(look.alpha, id, FOR_ALPHA);
    if (INHERITS_COLOR) it.color.rgb *= color_in(tag);
    it.size.x = random_in(look.width, id, FOR_WIDTH);
    it.size.y = mix(it.size.x, random_in(look.height, id, FOR_HEIGHT), look.separate_height != 0);

    [[unroll]] for (uint i = 0; i < TINTS; i++) {
        Tint tint = look.tints[i];
        uint legs = stack_entry(TINT_LEGS_LOW, TINT_LEGS_HIGH, i);
        switch (stack_entry(TINT_KINDS_LOW, TINT_KINDS_HIGH, i)) {
        case TINT_GRADIENT: it.color = min(it.color * curve(tint, legs, life), 1e9); break;
        case TINT_SIZE: it.size = min(it.size * curve(tint, legs, life).xy, 1e9); break;
        case TINT_SPIN: it.angle += spin(tint, id, FOR_SPIN + 2 * i, age, lifetime); break;
        case TINT_BOUNCE_FADE: it.color.a *= bounce_fade(tint, bounces); break;
        case TINT_BOUNCE_COLOR: it.color.rgb = bounce_color(tint, bounces); break;
        case TINT_BOUNCE_INVERT: it.color.rgb = bounce_invert(it.color.rgb, bounces); break;
        }
    }
    it.color = vec4(it.color.rgb * look.intensity, min(it.color.a, 1));
    return it;
}

#endif
