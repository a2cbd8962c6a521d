//! Repeatable randomness. A hash of our own keeps the art the same whatever version of `rand` is in use.

use glam::{IVec3, Vec3, ivec3, vec3};

/// A point in the cube from −1 to 1, fixed by `key`.
pub fn random(key: IVec3) -> Vec3 {
    let mut bits = key.to_array().into_iter().fold(0x9e37_79b9_u32, |bits, part| {
        let bits = (bits ^ part as u32).wrapping_mul(0x85eb_ca6b);
        bits ^ (bits >> 15)
    });
    bits = bits.wrapping_mul(0xc2b2_ae35);
    bits ^= bits >> 16;
    vec3((bits & 1023) as f32, ((bits >> 10) & 1023) as f32, ((bits >> 20) & 1023) as f32) / 511.5 - 1.0
}

/// Smooth gradient noise with features one unit wide, mostly within ±0.5.
pub fn noise(point: Vec3) -> f32 {
    let (cell, within) = (point.floor().as_ivec3(), point - point.floor());
    let blend = within * within * within * (within * (within * 6.0 - 15.0) + 10.0);
    (0..8)
        .map(|i| {
            let corner = ivec3(i & 1, (i >> 1) & 1, i >> 2);
            let weight = (1.0 - corner.as_vec3() - blend).abs().element_product();
            weight * random(cell + corner).dot(within - corner.as_vec3())
        })
        .sum()
}

/// Layers of noise, each twice as fine and half as strong as the last.
pub fn fractal(point: Vec3, octaves: i32) -> f32 {
    (0..octaves).map(|octave| noise(point * 2f32.powi(octave) + 7.3 * octave as f32) / 2f32.powi(octave)).sum()
}
