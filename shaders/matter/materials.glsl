// How liquid and sand resist being deformed. Stresses are over the density, in cells and substeps.
#ifndef MATTER_MATERIALS_GLSL
#define MATTER_MATERIALS_GLSL
#include "matter/sparse_grid.glsl"
#include "matter/state.glsl"

float trace(mat3 matrix) { return matrix[0].x + matrix[1].y + matrix[2].z; }
float magnitude(mat3 m) { return sqrt(dot(m[0], m[0]) + dot(m[1], m[1]) + dot(m[2], m[2])); }

// The part of a velocity gradient that changes shape, and neither turns nor changes volume.
mat3 shear_rate(mat3 gradient) { return 0.5 * (gradient + transpose(gradient)) - mat3(trace(gradient) / 3); }

// Matter pushes back when it is squeezed, and never pulls. The second term damps sound waves.
float pressure_of(MatterState state) {
    float pressure = -rules.stiffness * state.swelling - SOUND_DAMPING * trace(state.gradient);
    return max(pressure, 0) * float(state.swelling < 0);
}

mat3 stress_of(MatterState state) {
    mat3 shear = MATTER == MATTER_SAND ? state.shear : 2 * rules.viscosity * shear_rate(state.gradient);
    return shear - mat3(pressure_of(state));
}

// Sand is elastic until its shear passes a share of its pressure, and then it slips. That is Drucker and Prager's rule.
// The grid finds no pressure in the top layer, which would then ooze down any slope. So packed sand always has a
// little.
mat3 shear_after(MatterState state) {
    mat3 spin = 0.5 * (state.gradient - transpose(state.gradient));
    mat3 elastic = state.shear + rules.stiffness * shear_rate(state.gradient) + spin * state.shear - state.shear * spin;
    float at_surface = rules.surface_pressure * clamp(1 - state.swelling / SAND_SLACK, 0, 1);
    float most = rules.friction * (rules.stiffness * max(-state.swelling, 0) + at_surface);
    return elastic * min(most / max(magnitude(elastic), 1e-15), 1);
}

// Matter gives back little of the work of an impact, so it lands without a bounce. Liquid stays elastic under its own
// weight, since the loss leaves matter more tightly packed.
float growth_of(MatterState state) {
    float growth = trace(state.gradient), elastic = MATTER == MATTER_SAND ? 0 : LIQUID_ELASTICITY;
    return max(growth, min(UNLOADING * growth, -state.swelling - elastic));
}

// Summing the gradient's trace drifts, so the swelling is also drawn toward what the grid shows. Near a surface the
// grid is never full, so it can show that liquid is not squeezed, but not that it has swollen. Sand is only kept from
// packing too tightly, since any other correction would make a heap creep.
float swelling_after(MatterState state, float fullness) {
    float swelling = clamp(state.swelling + growth_of(state), LEAST_SWELLING, MOST_SWELLING);
    float shown = max(-log(max(fullness, 1e-3)), LEAST_SWELLING);
    float goal = MATTER == MATTER_SAND ? min(shown + SAND_SLACK, swelling) : min(shown, max(swelling, 0));
    return mix(swelling, goal, rules.settling);
}

// Liquid takes in air where it is sheared hard near its surface. Foam is only drawn, and has no effect on the motion.
float foam_after(MatterState state, float fullness) {
    float violence = max(magnitude(shear_rate(state.gradient)) - rules.calm_shear, 0);
    return min(state.foam * rules.foam_kept + rules.foaming * violence * clamp(4 * (0.95 - fullness), 0, 1), 1);
}

// A particle's state after a substep. `fullness` is the share of the space around it that is matter or solid.
MatterState deformed(MatterState state, mat3 gradient, float fullness) {
    state.gradient = gradient;
    state.swelling = swelling_after(state, fullness);
    if (MATTER == MATTER_SAND) {
        state.shear = shear_after(state);
    } else {
        state.foam = foam_after(state, fullness);
        state.spray = 1 - smoothstep(0.02, 0.7, fullness);
    }
    return state;
}

#endif
