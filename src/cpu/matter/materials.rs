//! How liquid and sand resist being deformed.

use glam::Mat3;

use super::state::MatterState;
use crate::interface::{
    LEAST_SWELLING, LIQUID_ELASTICITY, MOST_SWELLING, MatterKind, MatterRules, SAND_SLACK, SOUND_DAMPING, UNLOADING,
};

fn trace(matrix: Mat3) -> f32 {
    matrix.x_axis.x + matrix.y_axis.y + matrix.z_axis.z
}

fn magnitude(matrix: Mat3) -> f32 {
    (matrix.x_axis.length_squared() + matrix.y_axis.length_squared() + matrix.z_axis.length_squared()).sqrt()
}

fn shear_rate(gradient: Mat3) -> Mat3 {
    0.5 * (gradient + gradient.transpose()) - Mat3::IDENTITY * (trace(gradient) / 3.0)
}

pub fn smoothstep(from: f32, to: f32, value: f32) -> f32 {
    let share = ((value - from) / (to - from)).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

#[derive(Clone, Copy)]
pub struct Material {
    pub kind: MatterKind,
    pub rules: MatterRules,
}

impl Material {
    fn pressure_of(&self, state: &MatterState) -> f32 {
        let pressure = -self.rules.stiffness * state.swelling - SOUND_DAMPING * trace(state.gradient);
        if state.swelling < 0.0 { pressure.max(0.0) } else { 0.0 }
    }

    pub fn stress_of(&self, state: &MatterState) -> Mat3 {
        let viscous = || 2.0 * self.rules.viscosity * shear_rate(state.gradient);
        let shear = if self.kind == MatterKind::Sand { state.shear } else { viscous() };
        shear - Mat3::IDENTITY * self.pressure_of(state)
    }

    fn shear_after(&self, &MatterState { gradient, swelling, shear, .. }: &MatterState) -> Mat3 {
        let spin = 0.5 * (gradient - gradient.transpose());
        let elastic = shear + self.rules.stiffness * shear_rate(gradient) + spin * shear - shear * spin;
        let at_surface = self.rules.surface_pressure * (1.0 - swelling / SAND_SLACK).clamp(0.0, 1.0);
        let most = self.rules.friction * (self.rules.stiffness * (-swelling).max(0.0) + at_surface);
        elastic * (most / magnitude(elastic).max(1e-15)).min(1.0)
    }

    fn growth_of(&self, state: &MatterState) -> f32 {
        let growth = trace(state.gradient);
        let elastic = if self.kind == MatterKind::Sand { 0.0 } else { LIQUID_ELASTICITY };
        growth.max((UNLOADING * growth).min(-state.swelling - elastic))
    }

    fn swelling_after(&self, state: &MatterState, fullness: f32) -> f32 {
        let swelling = (state.swelling + self.growth_of(state)).clamp(LEAST_SWELLING, MOST_SWELLING);
        let shown = (-fullness.max(1e-3).ln()).max(LEAST_SWELLING);
        let is_sand = self.kind == MatterKind::Sand;
        let goal = if is_sand { (shown + SAND_SLACK).min(swelling) } else { shown.min(swelling.max(0.0)) };
        swelling + (goal - swelling) * self.rules.settling
    }

    fn foam_after(&self, state: &MatterState, fullness: f32) -> f32 {
        let violence = (magnitude(shear_rate(state.gradient)) - self.rules.calm_shear).max(0.0);
        let exposure = (4.0 * (0.95 - fullness)).clamp(0.0, 1.0);
        (state.foam * self.rules.foam_kept + self.rules.foaming * violence * exposure).min(1.0)
    }

    pub fn deform(&self, state: &mut MatterState, gradient: Mat3, fullness: f32) {
        state.gradient = gradient;
        state.swelling = self.swelling_after(state, fullness);
        if self.kind == MatterKind::Sand {
            state.shear = self.shear_after(state);
        } else {
            state.foam = self.foam_after(state, fullness);
            state.spray = 1.0 - smoothstep(0.02, 0.7, fullness);
        }
    }
}
