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
        let flow = vec3(point.x * 2.0, point.y * 1.5 - 1.1 * age, 12.3 + 0.7 * age);
        let swirl = vec2(fractal(flow, 3), fractal(flow + 19.7, 2));
        let looseness = 0.12 + 0.4 * ease(-0.8, 0.6, point.y) + 0.16 * age;
        let warped = point + swirl * vec2(1.0, 0.55) * looseness;

        let height = ((warped.y + 0.86 - 0.3 * age * age) / (1.8 - 0.1 * age)).clamp(0.0, 1.0);
        let width = (1.42 - 0.2 * age) * height.sqrt() * (1.0 - height).powf(1.15);
        let body = (width - warped.x.abs()) / 0.44;

        let streaks = vec3(warped.x * 6.0, warped.y * 1.1 - age, 21.3 + 0.6 * age);
        let heat = body + fractal(streaks, 3) * (0.25 + 0.8 * height + 0.5 * age) * ease(0.0, 0.12, width)
            - 0.1 * height
            - 0.3 * age * age;
        // Burning happens in thin sheets, which look brightest where they are seen edge-on.
        let sheets = bell(noise(streaks * 0.8 + 4.6), 0.09) * 0.6 + bell(heat - 0.22, 0.13) * 0.7;
        let alpha = ease(-0.04, 0.36, heat) * (0.38 + 0.5 * ease(0.1, 1.15, heat) + 0.36 * sheets);

        let window =
            ease(0.94, 0.74, (point * vec2(1.5, 1.0)).abs().max_element()) * ease(0.0, 0.2 + 0.3 * age, height);
        Vec3::splat(0.8 + 0.2 * ease(0.1, 0.7, heat + 0.3 * sheets)).extend(alpha * window)
    })
}
