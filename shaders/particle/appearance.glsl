// A particle's colour, size and angle: its values at birth, changed by each appearance modifier in order.
#ifndef APPEARANCE_GLSL
#define APPEARANCE_GLSL
#include "common/gradient.glsl"
#include "particle/formulas.glsl"

layout(binding = BINDING_APPEARANCE) uniform AppearanceBlock { AppearanceUniforms appearance; };

struct ParticleAppearance {
    vec4 color;
    vec2 size;
    float angle;
};

// Evaluates a piecewise linear curve. Every invocation visits every key, so the loads are uniform and none diverges.
vec4 curve(AppearanceModifier modifier, uint segments, float life) {
    vec4 value = appearance.keys[modifier.first_key].value;
    [[unroll]] for (uint i = 1; i <= segments; i++) {
        value = toward_key(value, appearance.keys[modifier.first_key + i], life);
    }
    return value;
}

// a: the range of the angle at birth, then of radians a second.
float spin(AppearanceModifier modifier, uint id, uint stream, float age, float lifetime) {
    float clock = mix(age, lifetime - age, modifier.counts_down != 0);
    return random_in(modifier.a.xy, id, stream) + random_in(modifier.a.zw, id, stream + 1) * clock;
}

// a.x: the factor. Returns factor^bounces by repeated squaring, which unlike `pow` is exact for a factor of 0.5.
float bounce_fade(AppearanceModifier modifier, uint bounces) {
    float fade = 1;
    for (float factor = modifier.a.x; bounces > 0; bounces >>= 1, factor *= factor) {
        if ((bounces & 1) != 0) fade *= factor;
    }
    return fade;
}

vec3 bounce_color(AppearanceModifier modifier, uint bounces) {
    return appearance.keys[modifier.first_key + min(bounces, modifier.keys - 1)].value.rgb;
}

vec3 bounce_invert(vec3 rgb, uint bounces) { return (bounces & 1) != 0 ? max(1 - rgb, 0) : rgb; }

vec4 color_at_birth(uint id) {
    if (COLOR_PROPERTY < MOST_PROPERTIES) return property(COLOR_PROPERTY);
    if (PALETTE) {
        uint choice = uint(random(id, RANDOM_RED) * appearance.colors);
        return appearance.keys[min(choice, appearance.colors - 1)].value;
    }
    vec4 share = vec4(random(id, RANDOM_RED), random(id, RANDOM_GREEN), random(id, RANDOM_BLUE),
        random(id, RANDOM_OPACITY));
    return appearance.keys[0].value + (appearance.keys[1].value - appearance.keys[0].value) * share;
}

// The formula's `size` is the width, and the height keeps its proportion. Drawing never changes the simulation, so a
// NaN or an infinity only hides the particle.
void apply_draw_formula(Particle particle, inout ParticleAppearance look) {
    FormulaVariables before = variables_of(particle, 0);
    before.color = look.color;
    before.size = look.size.x;
    FormulaVariables after = run_formula(HOOK_DRAW, before);
    bool is_shown = all(bvec2(is_finite(after.color), is_finite(vec4(after.size))));
    float aspect = mix(1, look.size.y / look.size.x, look.size.x > 0);
    look.color = mix(vec4(0), clamp(after.color, 0, 1e9), bvec4(is_shown));
    look.size = mix(vec2(0), clamp(after.size * vec2(1, aspect), 0, 1e9), bvec2(is_shown));
}

// `particle` is in its own space.
ParticleAppearance appearance_of(Particle particle) {
    uint id = particle.id;
    float age = particle.age, lifetime = lifetime_of(id);
    float life = min(age / lifetime, 1), time_spun = STOPS_SPINNING ? age - particle.time_at_rest : age;
    uint bounces = particle.bounces;

    ParticleAppearance result = ParticleAppearance(color_at_birth(id), vec2(0), 0);
    if (TAKES_SHAPE_COLOR) result.color = unpack_with_alpha(particle.shape_color);
    result.color.a *= random_in(appearance.alpha, id, RANDOM_ALPHA);
    if (INHERITS_COLOR) result.color.rgb *= unpack_color(particle.inherited_color);
    result.size.x = random_in(appearance.width, id, RANDOM_WIDTH);
    if (SIZE_PROPERTY < MOST_PROPERTIES) result.size.x *= random_in(range_in_property(SIZE_PROPERTY), id, RANDOM_WIDTH);
    float height = random_in(appearance.height, id, RANDOM_HEIGHT);
    result.size.y = mix(result.size.x, height, appearance.separate_height != 0);

    [[unroll]] for (uint i = 0; i < APPEARANCE_MODIFIERS; i++) {
        AppearanceModifier modifier = appearance.modifiers[i];
        uint segments = stack_entry(APPEARANCE_SEGMENTS_LOW, APPEARANCE_SEGMENTS_HIGH, i);
        switch (stack_entry(APPEARANCE_KINDS_LOW, APPEARANCE_KINDS_HIGH, i)) {
        case APPEARANCE_GRADIENT: result.color = min(result.color * curve(modifier, segments, life), 1e9); break;
        case APPEARANCE_SIZE: result.size = min(result.size * curve(modifier, segments, life).xy, 1e9); break;
        case APPEARANCE_SPIN: result.angle += spin(modifier, id, RANDOM_SPIN + 2 * i, time_spun, lifetime); break;
        case APPEARANCE_BOUNCE_FADE: result.color.a *= bounce_fade(modifier, bounces); break;
        case APPEARANCE_BOUNCE_COLOR: result.color.rgb = bounce_color(modifier, bounces); break;
        case APPEARANCE_BOUNCE_INVERT: result.color.rgb = bounce_invert(result.color.rgb, bounces); break;
        }
    }
    if (DRAW_FORMULA) apply_draw_formula(particle, result);
    result.color = vec4(result.color.rgb * appearance.intensity, min(result.color.a, 1));
    return result;
}

// With the tint and the scale of its instance.
ParticleAppearance as_instanced(ParticleAppearance particle) {
    if (!INSTANCED) return particle;
    return ParticleAppearance(particle.color * placement.tint, particle.size * placement.sprite_scale, particle.angle);
}

vec4 drawn_color(ParticleAppearance particle) {
    return vec4(mix(vec3(appearance.intensity), particle.color.rgb, appearance.saturation), particle.color.a);
}

#endif
