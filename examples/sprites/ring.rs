//! A shock wave from above: a sharp front, with streaks that fade toward the middle.

use glam::Vec3;
use image::RgbaImage;

use crate::{
    noise::fractal,
    raster::{ease, shade},
};

pub fn draw() -> RgbaImage {
    shade(256, 2, |point| {
        let (radius, around) = (point.length(), point.normalize_or_zero());
        let front = 0.9 + 0.025 * fractal((around * 4.0).extend(1.5), 3);
        let streaks = fractal((around * 11.0).extend(2.2 * radius), 3);
        let wake = (-(front - radius).max(0.0) / (0.075 + 0.06 * streaks).max(0.02)).exp() * ease(0.35, 0.6, radius);
        Vec3::ONE.extend(wake * ease(front + 0.025, front - 0.01, radius) * (0.9 + 0.25 * streaks))
    })
}
