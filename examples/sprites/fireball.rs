//! A ball of rolling fire. It is densest and brightest along its billows, so erosion tears it open between them.

use glam::Vec3;
use image::RgbaImage;

use crate::{
    noise::{fractal, noise},
    raster::{ease, ramp, shade},
};

pub fn draw() -> RgbaImage {
    shade(256, 2, |point| {
        let on_ball = point.extend((0.9 - point.length_squared()).max(0.0).sqrt() * 0.7);
        let swirl = Vec3::from([3.7, 11.3, 23.9].map(|offset| fractal(on_ball * 2.2 + offset, 2)));
        let place = on_ball + 0.16 * swirl;
        // Folded noise has round tops and sharp creases.
        let billows: f32 =
            (0..4).map(|octave| noise(place * 2.7 * 2.1f32.powi(octave)).abs() * 0.55f32.powi(octave)).sum();
        let body = ease(0.9, 0.35, point.length() - 0.45 * (billows - 0.4)) * ease(0.95, 0.8, point.length());
        let color = ramp(&[0x6e_4a40, 0xb0_8c74, 0xe8_d2b4, 0xff_ffff], 1.55 * billows * (0.45 + 0.55 * body));
        color.extend(body * (0.55 + 0.7 * billows))
    })
}
