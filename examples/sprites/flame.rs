//! A tongue of flame that stretches, licks and tears into wisps. The shape is in alpha; the engine supplies the hue.

use glam::{Vec3, vec2, vec3};
use image::RgbaImage;

use crate::{
    noise::{fractal, noise},
    raster::{bell, ease, shade},
};

pub fn draw(age: f32) -> RgbaImage {
    shade(128, 2, |point| {
        // The noise climbs only a few texels a frame, so that cross-faded neighbours do not ghost.
        let flow = vec3(point.x * 2.3, point.y * 1.35 - 1.25 * age, 3.4 + 0.7 * age);
        let swirl = vec2(fractal(flow, 3), fractal(flow + 19.7, 2));
        let looseness = 0.14 + 0.42 * ease(-0.8, 0.6, point.y) + 0.12 * age;
        let warped = point + swirl * looseness;

        let height = ((warped.y + 0.86 - 0.3 * age * age) / (1.62 + 0.15 * age)).clamp(0.0, 1.0);
        let width = (1.22 - 0.2 * age) * height.sqrt() * (1.0 - height).powf(1.1);
        let body = (width - warped.x.abs()) / 0.44;

        let streaks = vec3(warped.x * 5.5, warped.y * 1.5 - 1.6 * age, 8.2 + 0.6 * age);
        let heat = body + fractal(streaks, 3) * (0.25 + 0.9 * height) * ease(0.0, 0.12, width) - 0.36 * age * age;
        // Burning happens in thin sheets, which look brightest where they are seen edge-on.
        let sheets = bell(noise(streaks * 0.8 + 4.6), 0.09) * 0.6 + bell(heat - 0.22, 0.13) * 0.7;
        let alpha = ease(0.0, 0.22, heat) * (0.3 + 0.62 * ease(0.1, 0.9, heat) + 0.34 * sheets);

        let window = ease(0.94, 0.74, point.y.abs()) * ease(0.0, 0.16, height);
        Vec3::splat(0.8 + 0.2 * ease(0.1, 0.7, heat + 0.3 * sheets)).extend(alpha * window)
    })
}
