//! A framed health bar, 70% full.

use glam::{Vec2, Vec3, vec2};
use image::RgbaImage;

use crate::{
    raster::rgb,
    vector::{Canvas, flat, gradient, rounded},
};

const TEXEL: f32 = 1.0 / 64.0;

pub fn draw() -> RgbaImage {
    // Edges are placed in whole texels, because this sprite is shown at a fixed pixel size.
    let panel = |min: Vec2, max: Vec2, radius: f32| rounded(min * TEXEL, max * TEXEL, radius * TEXEL);
    let inset = |by: f32, radius: f32| panel(vec2(by - 61.0, by - 13.0), vec2(61.0 - by, 13.0 - by), radius);
    let downward = |half: f32, stops: &[u32]| gradient((0.0, half * TEXEL), (0.0, -half * TEXEL), stops);
    let mut canvas = Canvas::new(128, 32);
    canvas.fill(&inset(0.0, 6.5), flat(rgb(0x141821), 1.0));
    canvas.fill(&inset(1.0, 6.0), downward(12.0, &[0xf6f8fc, 0xb4bdcd, 0x77829a]));
    canvas.fill(&inset(4.0, 4.0), downward(9.0, &[0x0e1016, 0x2c2430]));

    let (left, full) = (-55.0, 110.0);
    let end = left + 0.7 * full;
    canvas.fill(&panel(vec2(left, -7.0), vec2(left + full, 7.0), 2.5), downward(7.0, &[0x351419, 0x5e2228]));
    canvas.fill(&panel(vec2(left, -7.0), vec2(end, 7.0), 2.5), downward(7.0, &[0x9cf56e, 0x3ecb48, 0x1b8f3c]));
    canvas.fill(&panel(vec2(left + 2.0, 2.0), vec2(end - 2.0, 6.0), 1.0), flat(Vec3::ONE, 0.35));
    for tenth in 1..10 {
        let x = left + full * tenth as f32 / 10.0;
        canvas.fill(&panel(vec2(x, -7.0), vec2(x + 1.0, 7.0), 0.1), flat(Vec3::ZERO, 0.28));
    }
    canvas.finish()
}
