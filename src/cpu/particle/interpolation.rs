//! A particle at the moment that the frame shows.

use glam::Vec3;
use rayon::prelude::*;

use super::attributes::is_dead;
use crate::{
    cpu::{emitter::CpuEmitter, kernel_inputs::KernelInputs},
    interface::Particle,
};

impl CpuEmitter {
    /// The particle in `slot`, `lag` seconds before the end of the last step, in its own space. `None` if it is not
    /// alive then.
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
        (!is_dead(&particle)).then_some(particle)
    }

    /// The slot and world position of each living particle.
    pub fn positions<'a>(
        &'a self,
        kernel: &'a KernelInputs,
        lag: f32,
    ) -> impl ParallelIterator<Item = (u32, Vec3)> + 'a {
        let slots = (0..self.particles.len()).into_par_iter().with_min_len(4096);
        slots.filter_map(move |slot| {
            Some((slot as u32, kernel.world_position(self.interpolate(kernel, slot, lag)?.position)))
        })
    }
}
