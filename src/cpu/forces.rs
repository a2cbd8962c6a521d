//! The modifiers that move a particle, and the noise behind one of them.

use std::f32::consts::PI;

use glam::{UVec3, Vec2, Vec3, Vec3Swizzles, Vec4Swizzles};

use super::{
    Kernel,
    particle::{hash, normalize_or},
};
use crate::layout::{Force, ForceKind, TOP_SPEED};

/// The corners of a lattice cell.
pub fn corners() -> impl Iterator<Item = UVec3> {
    (0..8).map(|i| UVec3::new(i, i >> 1, i >> 2) & 1)
}

fn lattice_curl(point: Vec3) -> Vec3 {
    let cell = point.floor().as_ivec3().as_uvec3();
    let f = point - point.floor();
    let (ease, ease_slope) = (f * f * (3.0 - 2.0 * f), 6.0 * f * (1.0 - f));
    let from_corner = |corner: UVec3| {
        let at = cell.wrapping_add(corner).wrapping_mul(UVec3::new(0x9e37_79b1, 0x85eb_ca77, 0xc2b2_ae3d));
        let bits = hash(at.x.wrapping_add(at.y).wrapping_add(at.z));
        let potential = (UVec3::new(bits, bits >> 10, bits >> 20) & 1023).as_vec3() / 511.5 - 1.0;
        let weight = Vec3::select(corner.cmpeq(UVec3::ONE), ease, 1.0 - ease);
        ((corner.as_vec3() * 2.0 - 1.0) * ease_slope * weight.yzx() * weight.zxy()).cross(potential)
    };
    corners().map(from_corner).sum()
}

fn curl_noise(point: Vec3, phase: f32) -> Vec3 {
    let point = point.clamp(Vec3::splat(-1e8), Vec3::splat(1e8));
    lattice_curl(point + phase * Vec3::new(0.3, -0.8, 0.5))
        + 0.5 * lattice_curl(2.1 * point + phase * Vec3::new(-0.9, 0.4, -0.7) + 17.3)
}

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

impl Kernel<'_> {
    fn anchor(&self, id: u32) -> Vec3 {
        self.motion.origins[2].xyz() + self.motion.basis.transform_vector3(self.place_in_shape(id))
    }

    pub(super) fn apply_forces(&self, position: &mut Vec3, velocity: Vec3, id: u32, dt: f32, to_middle: f32) -> Vec3 {
        let mut change = Vec3::ZERO;
        for (kind, force) in self.traits.forces.iter().zip(&self.motion.forces) {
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
            change = change.max(-TOP_SPEED - velocity).min(TOP_SPEED - velocity);
        }
        if dt > 0.0 { change / dt } else { Vec3::ZERO }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn curl_noise_has_no_divergence() {
        for i in 0..200 {
            // Clear of the lattice's planes, where the derivative jumps.
            let point = Vec3::new(0.11, 0.29, 0.73) + Vec3::new(i as f32, (i / 3) as f32, 0.0) % 7.0;
            let slope =
                |axis: Vec3| (lattice_curl(point + 0.01 * axis) - lattice_curl(point - 0.01 * axis)).dot(axis) / 0.02;
            let slopes = Vec3::from(Vec3::AXES.map(slope));
            assert!(slopes.element_sum().abs() < 0.01 * slopes.abs().max_element().max(0.5), "{slopes} at {point}");
        }
    }
}
