//! A four-pointed glint. The upright rays are the longer pair, so that even a quarter turn shows.

use glam::vec2;
use image::RgbaImage;

use crate::raster::{bell, ease, ramp, shade};

pub fn draw() -> RgbaImage {
    shade(128, 4, |point| {
        let ray = |along: f32, across: f32, length: f32, width: f32| {
            let left = (1.0 - along.abs() / length).max(0.0);
            let half_width = width * (0.3 * left + 0.7 * left.powi(5));
            ease(1.0, 0.0, across.abs() / (half_width + 0.004)) * ease(0.0, 0.12, left) * (0.55 + 0.45 * left)
        };
        let diagonal = point.rotate(vec2(1.0, 1.0).normalize());
        let major = ray(point.y, point.x, 0.94, 0.27).max(ray(point.x, point.y, 0.78, 0.27));
        let minor = ray(diagonal.x, diagonal.y, 0.42, 0.1).max(ray(diagonal.y, diagonal.x, 0.42, 0.1));
        let radius = point.length();
        let halo = 0.6 * ease(0.52, 0.0, radius).powi(2);
        let alpha = 1.0 - (1.0 - ease(0.0, 0.45, major)) * (1.0 - 0.8 * minor) * (1.0 - halo);
        let heat = 0.85 * major + 0.3 * minor + 0.55 * bell(radius, 0.2);
        ramp(&[0xffa030, 0xffd070, 0xfff4cc, 0xffffff], heat).extend(alpha)
    })
}
