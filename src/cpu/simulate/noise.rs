//! Curl noise.

use glam::{UVec3, Vec3, Vec3Swizzles};

use crate::cpu::particle::attributes::hash;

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

pub fn curl_noise(point: Vec3, phase: f32) -> Vec3 {
    let point = point.clamp(Vec3::splat(-1e8), Vec3::splat(1e8));
    lattice_curl(point + phase * Vec3::new(0.3, -0.8, 0.5))
        + 0.5 * lattice_curl(2.1 * point + phase * Vec3::new(-0.9, 0.4, -0.7) + 17.3)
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
