//! The rings that a drop leaves on water.

use glam::Vec3;
use image::RgbaImage;

use crate::raster::{bell, ease, shade};

pub fn draw() -> RgbaImage {
    shade(128, 3, |point| {
        let radius = point.length();
        let rings = [(0.84, 0.04, 1.0), (0.62, 0.036, 0.5), (0.42, 0.032, 0.2)];
        let crests: f32 = rings.iter().map(|&(at, width, height)| height * bell(radius - at, width)).sum();
        Vec3::ONE.extend(crests * ease(0.94, 0.9, radius))
    })
}
