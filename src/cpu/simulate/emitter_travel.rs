//! How an emitter moves during a step.

use glam::{Vec3, Vec4};

use crate::{cpu::kernel_inputs::KernelInputs, interface::PATH_LEGS};

pub struct Travel {
    pub offset: Vec3,
    pub velocity: Vec3,
}

impl KernelInputs<'_> {
    pub fn travel_at(&self, moment: f32) -> Travel {
        let motion = self.motion;
        let mut travel =
            Travel { offset: motion.glide_velocity * (moment - motion.dt), velocity: motion.glide_velocity };
        if self.features.has_path {
            let along = motion.path_start + moment * motion.path_rate;
            let leg = (along as u32).min(PATH_LEGS - 1);
            let (u, cubic) = (along - leg as f32, motion.path_legs[leg as usize]);
            travel.offset += (cubic * Vec4::new(1.0, u, u * u, u * u * u)).truncate();
            travel.velocity += (cubic * Vec4::new(0.0, 1.0, 2.0 * u, 3.0 * u * u)).truncate() * motion.path_rate;
        }
        travel
    }
}
