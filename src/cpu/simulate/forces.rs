//! The modifiers that move a particle.

use std::f32::consts::PI;

use glam::{Vec2, Vec3, Vec3Swizzles, Vec4Swizzles};

use super::noise::curl_noise;
use crate::{
    cpu::{kernel_inputs::KernelInputs, particle::attributes::normalize_or},
    interface::{Force, ForceKind, MAX_SPEED},
};

fn gravity(force: &Force, dt: f32) -> Vec3 {
    force.a.xyz() * dt
}

fn drag(force: &Force, velocity: Vec3, dt: f32) -> Vec3 {
    velocity * (-force.a.x * dt).exp_m1()
}

fn turn(force: &Force, velocity: Vec3, dt: f32) -> Vec3 {
    let goal = force.a.xyz();
    let along = velocity.dot(goal);
    let sideways = velocity - along * goal;
    let by = Vec2::from_angle(-(force.a.w * dt).min(PI));
    let arrives = along >= by.x * velocity.length();
    let turned =
        if arrives { Vec2::new(velocity.length(), 0.0) } else { by.rotate(Vec2::new(along, sideways.length())) };
    turned.x * goal + turned.y * normalize_or(sideways, force.b.xyz()) - velocity
}

fn attractor(force: &Force, position: Vec3, dt: f32) -> Vec3 {
    let toward = force.a.xyz() - position;
    let nearness = (toward.length_squared() + force.b.x).sqrt().recip();
    toward * nearness * (force.a.w * nearness * nearness * dt)
}

fn vortex(force: &Force, position: Vec3, dt: f32) -> Vec3 {
    let offset = (position - force.a.xyz()).reject_from_normalized(force.b.xyz());
    (force.a.w * force.b.xyz().cross(offset) - force.b.w * offset) * dt
}

fn turbulence(force: &Force, position: Vec3, dt: f32) -> Vec3 {
    curl_noise(position * force.a.y, force.a.z) * force.a.x * dt
}

fn de_jong(force: &Force, position: Vec3) -> Vec3 {
    (0..force.b.x as u32).fold(position, |position, _| {
        let angles = force.a * position.yxxy();
        Vec3::new(angles.x.sin() - angles.y.cos(), angles.z.sin() - angles.w.cos(), position.z)
    })
}

impl KernelInputs<'_> {
    fn anchor(&self, id: u32) -> Vec3 {
        self.motion.origins[2].xyz() + self.motion.shape_basis.transform_vector3(self.place_in_shape(id))
    }

    pub fn apply_forces(&self, position: &mut Vec3, velocity: Vec3, id: u32, dt: f32, to_middle: f32) -> Vec3 {
        let mut change = Vec3::ZERO;
        for (kind, force) in self.features.forces.iter().zip(&self.motion.forces) {
            let middle = *position + velocity * to_middle;
            match kind {
                ForceKind::Gravity => change += gravity(force, dt),
                ForceKind::Drag => change += drag(force, velocity + change, dt),
                ForceKind::Turn => change += turn(force, velocity + change, dt),
                ForceKind::Attractor => change += attractor(force, middle, dt),
                ForceKind::Vortex => change += vortex(force, middle, dt),
                ForceKind::Turbulence => change += turbulence(force, middle, dt),
                ForceKind::Anchor => *position = self.anchor(id),
                ForceKind::DeJong => *position = de_jong(force, *position),
            }
            change = change.max(-MAX_SPEED - velocity).min(MAX_SPEED - velocity);
        }
        if dt > 0.0 { change / dt } else { Vec3::ZERO }
    }
}
