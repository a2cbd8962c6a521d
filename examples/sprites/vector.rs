//! Filled and stroked paths, in the coordinates that `raster` describes.

use glam::{Vec2, Vec3, Vec4, vec2};
use image::RgbaImage;
use tiny_skia::{
    Color, FillRule, GradientStop, LineCap, LineJoin, LinearGradient, Paint, Path, PathBuilder, Pixmap, Point, Shader,
    SpreadMode, Stroke, Transform,
};

use crate::raster::{resolve, rgb};

const SAMPLES: u32 = 4;

/// A cell being painted from back to front.
pub struct Canvas {
    pixmap: Pixmap,
    transform: Transform,
}

impl Canvas {
    pub fn new(width: u32, height: u32) -> Self {
        let pixmap = Pixmap::new(width * SAMPLES, height * SAMPLES).expect("a cell is not empty");
        let (x, y) = (pixmap.width() as f32 / 2.0, pixmap.height() as f32 / 2.0);
        Self { pixmap, transform: Transform::from_row(x, 0.0, 0.0, -x, x, y) }
    }

    /// Moves everything that is painted from now on.
    pub fn shift(&mut self, by: Vec2) {
        self.transform = self.transform.pre_translate(by.x, by.y);
    }

    pub fn fill(&mut self, path: &Path, shader: Shader) {
        self.pixmap.fill_path(path, &Paint { shader, ..Paint::default() }, FillRule::Winding, self.transform, None);
    }

    pub fn stroke(&mut self, path: &Path, width: f32, shader: Shader) {
        let stroke = Stroke { width, line_cap: LineCap::Round, line_join: LineJoin::Round, ..Stroke::default() };
        self.pixmap.stroke_path(path, &Paint { shader, ..Paint::default() }, &stroke, self.transform, None);
    }

    pub fn finish(self) -> RgbaImage {
        let (width, height) = (self.pixmap.width(), self.pixmap.height());
        resolve(width / SAMPLES, height / SAMPLES, SAMPLES, |x, y| {
            let color = self.pixmap.pixels()[(y * width + x) as usize].demultiply();
            Vec4::from([color.red(), color.green(), color.blue(), color.alpha()].map(f32::from)) / 255.0
        })
    }
}

fn color(color: Vec3, alpha: f32) -> Color {
    let [red, green, blue, alpha] = color.extend(alpha).clamp(Vec4::ZERO, Vec4::ONE).to_array();
    Color::from_rgba(red, green, blue, alpha).expect("the channels were clamped")
}

/// Paint of one colour.
pub fn flat(tint: Vec3, alpha: f32) -> Shader<'static> {
    Shader::SolidColor(color(tint, alpha))
}

/// Opaque paint with evenly spaced stops between two points.
pub fn gradient(from: impl Into<Vec2>, to: impl Into<Vec2>, stops: &[u32]) -> Shader<'static> {
    let [from, to] = [from.into(), to.into()].map(|point| Point::from_xy(point.x, point.y));
    let stop = |(i, &hex)| GradientStop::new(i as f32 / (stops.len() - 1) as f32, color(rgb(hex), 1.0));
    LinearGradient::new(from, to, stops.iter().enumerate().map(stop).collect(), SpreadMode::Pad, Transform::identity())
        .expect("a gradient has stops and a finite length")
}

/// A closed curve that rounds off each corner of a polygon. A point given twice stays sharp.
pub fn blob<P: Into<Vec2>>(points: impl IntoIterator<Item = P>) -> Path {
    let points: Vec<Vec2> = points.into_iter().map(Into::into).collect();
    let after = |i: usize| points[i].midpoint(points[(i + 1) % points.len()]);
    let mut path = PathBuilder::new();
    let start = after(points.len() - 1);
    path.move_to(start.x, start.y);
    for (i, corner) in points.iter().enumerate() {
        path.quad_to(corner.x, corner.y, after(i).x, after(i).y);
    }
    path.close();
    path.finish().expect("a blob has finite points")
}

/// A pointed leaf or feather.
pub fn blade(root: Vec2, tip: Vec2, width: f32) -> Path {
    let (belly, side) = (root.lerp(tip, 0.45), (tip - root).normalize_or(Vec2::X).perp() * width);
    blob([root, root, belly + side, tip, tip, belly - side])
}

pub fn circle(center: impl Into<Vec2>, radius: f32) -> Path {
    let center = center.into();
    PathBuilder::from_circle(center.x, center.y, radius).expect("a circle has a positive radius")
}

/// A rectangle with rounded corners.
pub fn rounded(min: Vec2, max: Vec2, radius: f32) -> Path {
    let corners = [min, vec2(max.x, min.y), max, vec2(min.x, max.y)];
    blob((0..4).flat_map(|i| {
        let toward = |other: usize| corners[i].move_towards(corners[other % 4], 2.0 * radius);
        [toward(i + 3), corners[i], toward(i + 1)]
    }))
}
