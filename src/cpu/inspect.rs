//! The twin of `shaders/inspect/inspect.comp`.

use super::{emitter::CpuEmitter, kernel_inputs::KernelInputs};
use crate::interface::{Particle, ParticleRecord};

impl CpuEmitter {
    /// A record for each slot.
    pub fn inspect(&self, kernel: &KernelInputs, lag: f32) -> Vec<ParticleRecord> {
        let record = |slot| {
            let particle @ Particle { age, id, bounces, .. } = self.interpolate(kernel, slot, lag)?;
            let (position, velocity) =
                (kernel.world_position(particle.position), kernel.world_velocity(particle.velocity));
            let (color, size) = kernel.appearance_of(&particle);
            let lifetime = kernel.lifetime_of(id);
            Some(ParticleRecord { position, age, velocity, id, color, lifetime, size, bounces, alive: 1 })
        };
        (0..self.particles.len()).map(|slot| record(slot).unwrap_or_default()).collect()
    }
}
