//! The fixed randomness that roughens the built-in meshes.

use glam::{IVec2, Vec2};

/// From -1 to 1, fixed by `key`.
pub fn random(key: IVec2) -> f32 {
    let mixed = (key.x as u32).wrapping_mul(0x85eb_ca6b) ^ (key.y as u32).wrapping_mul(0xc2b2_ae35);
    ((mixed ^ mixed >> 15).wrapping_mul(0x7feb_352d) >> 16) as f32 / 32768.0 - 1.0
}

/// Value noise from -1 to 1, with features one unit wide.
pub fn noise(point: Vec2) -> f32 {
    let (cell, within) = (point.floor().as_ivec2(), point - point.floor());
    let blend = within * within * (3.0 - 2.0 * within);
    let corner = |offset: IVec2| random(cell + offset) * (1.0 - offset.as_vec2() - blend).abs().element_product();
    [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ONE].map(corner).iter().sum()
}
