//! A jagged fleck in a soft halo.

use glam::{Vec2, Vec3, vec2};
use image::RgbaImage;

use crate::{
    noise::fractal,
    raster::{ease, shade},
};

pub fn draw() -> RgbaImage {
    shade(64, 4, |point| {
        let stretched = point.rotate(Vec2::from_angle(-0.7)) * vec2(0.72, 1.2);
        let rough = stretched.length() + 0.2 * fractal((point * 3.6).extend(2.5), 3);
        let halo = 0.62 * ease(0.8, 0.0, 0.5 * (stretched.length() + point.length())).powi(2);
        let fleck = ease(0.28, 0.19, rough);
        Vec3::ONE.extend(halo + (1.0 - halo) * fleck)
    })
}
