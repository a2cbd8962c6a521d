//! The twin of `points.glsl`, `matter_load.comp` and `matter_store.comp`.

use glam::Vec3;

use super::{sparse_grid::Stencil, state::MatterState};
use crate::{
    cpu::{kernel_inputs::KernelInputs, particle::attributes::is_dead},
    interface::{FASTEST_MATTER, MatterRules, MatterStep, Particle},
};

pub struct Point {
    start: Vec3,
    pub takes_part: bool,
    acceleration: Vec3,
    undragged_share: f32,
    pub moved: Vec3,
    pub velocity: Vec3,
    pub state: MatterState,
}

pub fn within_speed_limit(velocity: Vec3) -> Vec3 {
    velocity.map(|part| part.clamp(-FASTEST_MATTER, FASTEST_MATTER))
}

impl Point {
    pub fn load(kernel: &KernelInputs, rules: &MatterRules, mut particle: Particle) -> Self {
        kernel.scatter(&mut particle);
        let (dt, per_metre_a_second) = (kernel.motion.dt, rules.substep / rules.cell);
        let (flight, _) = kernel.flight_of(&particle, dt, 0.5 * dt);
        let change = kernel.vector_in_effect_space(flight.acceleration) * flight.damped_time(rules.substep);
        Self {
            start: (kernel.world_position(flight.position) - rules.origin) / rules.cell,
            takes_part: !is_dead(&particle) && dt > 0.99 * rules.substep,
            acceleration: change * per_metre_a_second,
            undragged_share: (-flight.drag * rules.substep).exp(),
            moved: Vec3::ZERO,
            velocity: kernel.vector_in_effect_space(flight.velocity) * per_metre_a_second,
            state: MatterState::unpack(particle.matter, kernel.features.matter).rescaled(rules.substep_share),
        }
    }

    pub fn forced_velocity(&self) -> Vec3 {
        within_speed_limit(self.velocity * self.undragged_share + self.acceleration)
    }

    /// `None` outside the grid.
    pub fn stencil(&self) -> Option<Stencil> {
        Stencil::at(self.start + self.moved).filter(|_| self.takes_part)
    }

    pub fn store(&self, kernel: &KernelInputs, rules: &MatterRules) -> MatterStep {
        let in_own_space = |velocity: Vec3| kernel.out_of_effect_space(velocity * (rules.cell / rules.substep));
        let mean_velocity = self.moved / rules.substeps as f32;
        MatterStep {
            mean_velocity: in_own_space(mean_velocity),
            is_solved: self.takes_part.into(),
            last_change: if self.takes_part { in_own_space(self.velocity - mean_velocity) } else { Vec3::ZERO },
            pad: 0,
            state: self.state.rescaled(rules.substep_share.recip()).pack(kernel.features.matter),
        }
    }
}
