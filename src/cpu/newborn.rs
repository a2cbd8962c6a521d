//! A particle at the moment of its birth.

use glam::{Vec3, Vec4Swizzles};

use super::{Kernel, actors::Actor, particle::normalize_or};
use crate::layout::{Event, Particle, Purpose};

/// One of a step's births.
pub struct Birth<'a> {
    pub index: u32,
    /// How many there are in this step.
    pub births: u32,
    pub id: u32,
    /// The dead particle whose slot it takes.
    pub replaces: Option<Particle>,
    pub event: Option<&'a Event>,
}

impl Kernel<'_> {
    fn time_after_birth(&self, birth: &Birth) -> f32 {
        let motion = self.motion;
        let left = match (birth.event, birth.replaces) {
            (Some(event), _) => return event.remaining,
            (_, Some(dead)) if self.traits.population => -1.0 - dead.age,
            _ if self.traits.population || birth.index < motion.burst => motion.dt - motion.burst_moment,
            _ => {
                let born = birth.births - motion.burst;
                let thinning = if born < motion.stream { motion.stream as f32 / born as f32 } else { 1.0 };
                motion.dt
                    - (motion.stream_start + (birth.index - motion.burst) as f32 * thinning * motion.stream_spacing)
            }
        };
        left.clamp(0.0, motion.dt)
    }

    fn origin_at(&self, u: f32) -> Vec3 {
        let [start, middle, end] = self.motion.origins.map(|origin| origin.xyz());
        (2.0 * u - 1.0) * ((u - 1.0) * start + u * end) + 4.0 * u * (1.0 - u) * middle
    }

    pub(super) fn newborn(&self, birth: &Birth) -> Actor {
        let (motion, id, dt) = (self.motion, birth.id, self.time_after_birth(birth));
        let place = self.place_in_shape(id);
        let heading = motion.aim.transform_vector3(self.random_direction(
            motion.cos_spread,
            id,
            Purpose::Spread,
            Purpose::Bearing,
        ));
        let any_way = self.random_direction(-1.0, id, Purpose::ShapeU, Purpose::ShapeV);
        let outward = motion.basis.transform_vector3(normalize_or(place, any_way));

        let event = birth.event.copied().unwrap_or_default();
        let origin = self.origin_at(1.0 - dt / motion.dt.max(1e-20));
        let shift = if birth.index < motion.burst { motion.burst_shift.xyz() } else { Vec3::ZERO };
        let particle = Particle {
            position: origin + motion.basis.transform_vector3(place) + shift + event.position,
            age: 0.0,
            velocity: heading * self.random_in(motion.speed, id, Purpose::Speed)
                + outward * self.random_in(motion.radial, id, Purpose::Radial)
                + event.velocity * motion.inherit_velocity,
            id,
        };
        Actor { particle, tag: if self.traits.inherits_color { event.tag } else { 0 }, dt, is_newborn: true }
    }
}
