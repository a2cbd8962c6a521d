//! A particle at the moment of its birth.

use glam::{Vec3, Vec4Swizzles};

use super::event_sources::EventSource;
use crate::cpu::{kernel_inputs::KernelInputs, particle::attributes::normalize_or};
use crate::interface::{Particle, ParticleEvent, RandomStream};

/// One of a step's births.
pub struct Birth<'a> {
    pub index: u32,
    /// How many there are in this step.
    pub births: u32,
    pub id: u32,
    /// The dead particle whose slot it takes.
    pub replaces: Option<Particle>,
    pub event: Option<&'a ParticleEvent>,
}

impl KernelInputs<'_> {
    fn time_after_birth(&self, birth: &Birth) -> f32 {
        let motion = self.motion;
        let left = match (birth.event, birth.replaces) {
            (Some(event), _) => return event.remaining,
            (_, Some(dead)) if self.features.population => -1.0 - dead.age,
            _ if self.features.population || birth.index < motion.burst => motion.dt - motion.burst_moment,
            _ => {
                let born = birth.births - motion.burst;
                let thinning = if born < motion.rate_births { motion.rate_births as f32 / born as f32 } else { 1.0 };
                motion.dt - (motion.rate_start + (birth.index - motion.burst) as f32 * thinning * motion.rate_spacing)
            }
        };
        left.clamp(0.0, motion.dt)
    }

    fn origin_at(&self, u: f32) -> Vec3 {
        let [start, middle, end] = self.motion.origins.map(|origin| origin.xyz());
        (2.0 * u - 1.0) * ((u - 1.0) * start + u * end) + 4.0 * u * (1.0 - u) * middle
    }

    pub fn new_particle(&self, birth: &Birth) -> EventSource {
        let (motion, id, dt) = (self.motion, birth.id, self.time_after_birth(birth));
        let place = self.place_in_shape(id);
        let heading = motion.velocity_basis.transform_vector3(self.random_direction(
            motion.cos_spread,
            id,
            RandomStream::Spread,
            RandomStream::Bearing,
        ));
        let any_way = self.random_direction(-1.0, id, RandomStream::ShapeU, RandomStream::ShapeV);
        let outward = motion.shape_basis.transform_vector3(normalize_or(place, any_way));

        let event = birth.event.copied().unwrap_or_default();
        let origin = self.origin_at(1.0 - dt / motion.dt.max(1e-20));
        let shift = if birth.index < motion.burst { motion.burst_shift.xyz() } else { Vec3::ZERO };
        let particle = Particle {
            position: origin + motion.shape_basis.transform_vector3(place) + shift + event.position,
            age: 0.0,
            velocity: heading * self.random_in(motion.speed, id, RandomStream::Speed)
                + outward * self.random_in(motion.radial, id, RandomStream::Radial)
                + event.velocity * motion.inherit_velocity,
            id,
        };
        EventSource { particle, tag: if self.features.inherits_color { event.tag } else { 0 }, dt, is_newborn: true }
    }
}
