//! What a particle remembers of its motion, so that it does not snap to a new pose when it stops or loops.

use glam::{Vec2, Vec3};

use super::attributes::normalize_or;
use crate::{
    cpu::kernel_inputs::KernelInputs,
    interface::{Particle, REST_SPEED},
    params::{pack_direction, unpack_direction},
};

fn upright_frame(heading: Vec3) -> [Vec3; 2] {
    let level = normalize_or(heading.with_y(0.0), Vec3::X);
    let side = Vec3::new(-level.z, 0.0, level.x);
    [side.cross(heading), side]
}

fn roll_at(particle: &Particle, heading: Vec3) -> f32 {
    let before = unpack_direction(particle.heading);
    let alignment = before.dot(heading);
    if particle.heading == 0 || alignment <= 0.0 {
        return 0.0;
    }
    let [upright, side] = upright_frame(before);
    let up = upright * particle.roll.cos() + side * particle.roll.sin();
    let carried = up - up.dot(heading) / (1.0 + alignment) * (before + heading);
    let roll = Vec2::from(upright_frame(heading).map(|axis| carried.dot(axis))).to_angle();
    (roll.abs() - 2.0 * heading.dot(before.cross(up)).abs()).max(0.0).copysign(roll)
}

impl KernelInputs<'_> {
    pub fn is_moving(&self, velocity: Vec3) -> bool {
        velocity.length() > if self.features.collides() || self.features.has_neighbours() { REST_SPEED } else { 1e-6 }
    }

    pub fn keep_heading(&self, particle: &mut Particle, velocity: Vec3) {
        let velocities = [velocity, particle.velocity].map(|velocity| self.world_velocity(velocity));
        let Some(latest) = velocities.into_iter().find(|&velocity| self.is_moving(velocity)) else { return };
        let word = pack_direction(normalize_or(self.motion.from_world.transform_vector3(latest), Vec3::X));
        if self.features.keeps_roll() && word != particle.heading {
            particle.roll = roll_at(particle, unpack_direction(word));
        }
        particle.heading = word;
    }
}
