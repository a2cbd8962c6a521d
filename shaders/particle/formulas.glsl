// The hooks where an effect's own formulas run.
//
// A hook stores its variables in `formula_hooks` and loads them again. Neither ever happens: before a pipeline is made,
// `src/shaders/formulas.rs` replaces each such pair with a call of the compiled formula, which the driver then inlines.
// The array is `shared` only because the optimizer leaves such a pair alone. So no GLSL is compiled at run time.
#ifndef FORMULAS_GLSL
#define FORMULAS_GLSL
#include "particle/attributes.glsl"
#include "particle/properties.glsl"

shared FormulaVariables formula_hooks[3];

FormulaVariables run_formula(const uint hook, FormulaVariables variables) {
    formula_hooks[hook] = variables;
    return formula_hooks[hook];
}

// Whether the latest birth or step formula gave a NaN or an infinity, which kills the particle.
bool has_failed = false;

// This tests the exponent's bits, because a driver may assume that `isnan` is false.
bool is_finite(vec4 v) { return all(notEqual(floatBitsToUint(v) & 0x7f800000u, uvec4(0x7f800000u))); }
bool are_finite(vec3 a, vec3 b) { return all(bvec2(is_finite(a.xyzz), is_finite(b.xyzz))); }
bool are_finite(vec4 custom[2]) { return CUSTOM_WORDS == 0 || all(bvec2(is_finite(custom[0]), is_finite(custom[1]))); }

// The variables of a particle as it is `before_end` seconds before the end of the step.
FormulaVariables variables_of(Particle particle, float before_end) {
    FormulaVariables variables;
    variables.position = point_in_force_space(particle.position, before_end);
    variables.velocity = into_force_space(particle.velocity);
    variables.age = particle.age;
    variables.lifetime = lifetime_of(particle.id);
    variables.dt = motion.full_step;
    variables.time = OWN(time).x + (OWN(time).y - before_end);
    variables.id = birth_number(particle.id);
    variables.random_key = random_key(particle.id);
    [[unroll]] for (uint i = 0; i < PROPERTIES; i++) variables.properties[i] = property(i);
    variables.birth_position = vec4(particle.birth_position, 0);
    variables.birth_normal = vec4(normalize(into_force_space(unpack_direction(particle.birth_normal))), 0);
    variables.custom = particle.custom;
    return variables;
}

// `own`, which is in the particles' space, after a formula has changed it from `before` to `after` in the force space.
// Only the change is converted, so a value that the formula leaves alone stays exactly as it was.
vec3 changed(vec3 own, vec3 before, vec3 after) {
    return WORLD_FORCES || forces_follow() ? own + from_force_space(after - before) : after;
}

#endif
