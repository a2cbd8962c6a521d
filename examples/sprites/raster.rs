//! From colours to finished cells and sheets.
//!
//! Figures are drawn with the origin at the centre of the cell, Y up, and the cell's sides at X = ±1. Colours are
//! sRGB-encoded throughout, as in a paint program.

use glam::{Vec2, Vec3, Vec4, vec2, vec3};
use image::{Rgba, RgbaImage, imageops};

/// Clear texels around each cell, so that filtering never reaches into its neighbour.
const MARGIN: u32 = 3;

/// The colour `0xRRGGBB`.
pub fn rgb(hex: u32) -> Vec3 {
    let [_, red, green, blue] = hex.to_be_bytes();
    vec3(red.into(), green.into(), blue.into()) / 255.0
}

/// Eases from 0 at `from` to 1 at `to`, which may be in either order.
pub fn ease(from: f32, to: f32, x: f32) -> f32 {
    let t = ((x - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

/// A bell curve that is 1 at 0, and 1/e at `width`.
pub fn bell(x: f32, width: f32) -> f32 {
    (-(x / width).powi(2)).exp()
}

/// The colour at `t` along evenly spaced stops from 0 to 1.
pub fn ramp(stops: &[u32], t: f32) -> Vec3 {
    let along = t.clamp(0.0, 1.0) * (stops.len() - 1) as f32;
    let index = (along as usize).min(stops.len() - 2);
    rgb(stops[index]).lerp(rgb(stops[index + 1]), along - index as f32)
}

/// A square cell in which each texel averages `samples`² calls of `shader`, which returns straight alpha.
pub fn shade(size: u32, samples: u32, shader: impl Fn(Vec2) -> Vec4) -> RgbaImage {
    resolve(size, size, samples, |x, y| {
        let point = (vec2(x as f32, y as f32) + 0.5) / (size * samples) as f32 * 2.0 - 1.0;
        shader(vec2(point.x, -point.y))
    })
}

/// Shrinks a grid of straight-alpha samples, `samples` times finer than the cell, into the cell.
///
/// Panics if the figure reaches into the margin.
pub fn resolve(width: u32, height: u32, samples: u32, sample: impl Fn(u32, u32) -> Vec4) -> RgbaImage {
    let mut figure = Vec4::ZERO;
    let mut cell = RgbaImage::from_fn(width, height, |x, y| {
        let sum: Vec4 = (0..samples * samples)
            .map(|i| sample(x * samples + i % samples, y * samples + i / samples).clamp(Vec4::ZERO, Vec4::ONE))
            .map(|color| (color.truncate() * color.w).extend(color.w))
            .sum();
        figure += sum;
        quantize(sum, sum.w / (samples * samples) as f32)
    });
    for (x, y, texel) in cell.enumerate_pixels_mut() {
        let inside = (MARGIN..width - MARGIN).contains(&x) && (MARGIN..height - MARGIN).contains(&y);
        assert!(inside || texel[3] == 0, "the figure reaches into the margin at ({x}, {y})");
        if texel[3] == 0 {
            // The figure's mean colour leaves no dark fringe in a tool that filters straight alpha.
            *texel = quantize(figure, 0.0);
        }
    }
    cell
}

fn quantize(premultiplied: Vec4, alpha: f32) -> Rgba<u8> {
    let color = premultiplied.truncate() / premultiplied.w.max(f32::MIN_POSITIVE);
    Rgba(color.extend(alpha).to_array().map(|channel| (channel * 255.0).round() as u8))
}

/// A 4 × 4 sheet in reading order. `draw` is given 0, 1/16, … 15/16, so a period of 1 loops with no repeated frame.
pub fn sheet(draw: fn(f32) -> RgbaImage) -> RgbaImage {
    let cells: Vec<_> = (0..16).map(|frame| draw(frame as f32 / 16.0)).collect();
    let (width, height) = cells[0].dimensions();
    let mut sheet = RgbaImage::new(4 * width, 4 * height);
    for (frame, cell) in (0..).zip(&cells) {
        imageops::replace(&mut sheet, cell, (frame % 4 * width).into(), (frame / 4 * height).into());
    }
    sheet
}
