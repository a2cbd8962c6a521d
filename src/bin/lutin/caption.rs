//! Text as pixels, in the overlay's font.

use egui::epaint::text::{FontDefinitions, Fonts, TextOptions};
use egui::{Color32, FontId};
use image::{Rgba, RgbaImage};

use crate::palette::Rgb;

pub struct Typesetter {
    fonts: Fonts,
    /// Lines are wrapped to this many pixels.
    width: u32,
    font: FontId,
}

impl Typesetter {
    pub fn new(width: u32, font_size: f32) -> Self {
        let fonts = Fonts::new(TextOptions::default(), FontDefinitions::default());
        Self { fonts, width: width.max(1), font: FontId::proportional(font_size) }
    }

    /// The paragraphs one below another, on a transparent ground.
    pub fn set(&mut self, paragraphs: &[(&str, Rgb)]) -> RgbaImage {
        let mut fonts = self.fonts.with_pixels_per_point(1.0);
        let lay_out = |&(text, _): &(&str, Rgb)| {
            fonts.layout(text.to_owned(), self.font.clone(), Color32::WHITE, self.width as f32)
        };
        let galleys: Vec<_> = paragraphs.iter().map(lay_out).collect();
        let (atlas, height) = (fonts.image(), galleys.iter().map(|galley| galley.size().y.ceil() as u32).sum());

        let (mut image, mut top) = (RgbaImage::new(self.width, height), 0.0);
        for (galley, &(_, color)) in galleys.iter().zip(paragraphs) {
            let [red, green, blue, _] = Color32::from(color).to_array();
            for (row, glyph) in galley.rows.iter().flat_map(|row| row.glyphs.iter().map(move |glyph| (row, glyph))) {
                let corner = (row.pos + glyph.pos.to_vec2() + glyph.uv_rect.offset).round();
                let ([left, upper], [right, lower]) = (glyph.uv_rect.min, glyph.uv_rect.max);
                let coverage = |x, y| atlas[(usize::from(left) + x as usize, usize::from(upper) + y as usize)].a();
                let ink = |x, y| Rgba([red, green, blue, coverage(x, y)]);
                let letter = RgbaImage::from_fn((right - left).into(), (lower - upper).into(), ink);
                image::imageops::overlay(&mut image, &letter, corner.x as i64, (top + corner.y) as i64);
            }
            top += galley.size().y.ceil();
        }
        image
    }
}
