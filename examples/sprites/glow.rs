//! A round glow with a bright core.

use glam::Vec3;
use image::RgbaImage;

use crate::raster::{ease, shade};

pub fn draw() -> RgbaImage {
    shade(64, 4, |point| {
        // Glare falls off like an inverse square, which never ends; the window lands it on 0 with no visible rim.
        let glare = 1.0 - (-0.085 / (point.length_squared() + 0.008)).exp();
        Vec3::ONE.extend(glare * ease(0.92, 0.25, point.length()))
    })
}
