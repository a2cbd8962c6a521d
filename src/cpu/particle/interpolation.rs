//! A particle at the moment that the frame shows, in world space.

use glam::Vec3;
use rayon::prelude::*;

use super::attributes::is_dead;
use crate::{
    cpu::{emitter::CpuEmitter, kernel_inputs::KernelInputs},
    interface::Particle,
};

impl CpuEmitter {
    /// The particle in `slot`, `lag` seconds before the end of the last step. `None` if it is not alive then.
    pub fn interpolate(&self, kernel: &KernelInputs, slot: usize, lag: f32) -> Option<Particle> {
        let mut particle = self.particles[slot];
        if lag > 0.0 {
            let earlier = kernel.rewind(&particle, lag);
            particle = Particle {
                position: earlier.position,
                age: particle.age - lag,
                velocity: earlier.velocity,
                ..particle
            };
        }
        let (position, velocity) = (kernel.world_position(particle.position), kernel.world_velocity(particle.velocity));
        (!is_dead(&particle)).then_some(Particle { position, velocity, ..particle })
    }

    /// The slot and position of each living particle.
    pub fn positions<'a>(
        &'a self,
        kernel: &'a KernelInputs,
        lag: f32,
    ) -> impl ParallelIterator<Item = (u32, Vec3)> + 'a {
        let slots = (0..self.particles.len()).into_par_iter().with_min_len(4096);
        slots.filter_map(move |slot| Some((slot as u32, self.interpolate(kernel, slot, lag)?.position)))
    }
}
