//! Draws a curve as a line, or a gradient as a bar, and knows where its keys are on the screen.

use egui::{Align2, Color32, Mesh, Painter, Pos2, Rect, Shape, Stroke, StrokeKind, pos2, vec2};

use crate::palette::{AMBER, BACKGROUND, BLUE, MUTED, RULE, TEXT};
use crate::window::editing::color::Color;
use crate::window::editing::curve::Curve;
use crate::window::editing::form::{Bounds, Form};
use crate::window::overlay::{shapes::dim, theme::SMALL};

/// Keys at the very edge of a plot are drawn within this margin.
const MARGIN: f32 = 7.0;
/// The room under a gradient for its keys.
const HANDLES_HEIGHT: f32 = 17.0;

#[derive(Clone, Copy)]
pub enum Axis {
    /// The numbers at the bottom and at the top.
    Numbers(f64, f64),
    Colors,
}

impl Axis {
    /// For numbers, it leaves room to drag them further.
    pub fn of(curve: &Curve, form: &Form) -> Self {
        let Form::Number(Bounds { min, max, .. }) = *form else { return Self::Colors };
        let numbers = curve.keys().iter().filter_map(|(_, value)| value.as_f64());
        let reach = (numbers.fold(1.0, |most, number| number.abs().max(most)) * 2.5).ceil() / 2.0;
        Self::Numbers(min.unwrap_or(-reach).max(-reach), max.unwrap_or(reach).min(reach))
    }

    pub fn height(self) -> f32 {
        if matches!(self, Self::Colors) { 28.0 + HANDLES_HEIGHT } else { 96.0 }
    }
}

#[derive(Clone, Copy)]
pub struct Plot {
    /// Time runs from its left edge to its right.
    area: Rect,
    axis: Axis,
}

impl Plot {
    pub fn new(rect: Rect, axis: Axis) -> Self {
        let area = match axis {
            Axis::Numbers(..) => rect.shrink(MARGIN),
            Axis::Colors => rect.shrink2(vec2(MARGIN, 0.0)).with_max_y(rect.bottom() - HANDLES_HEIGHT),
        };
        Self { area, axis }
    }

    pub fn time_at(self, point: Pos2) -> f64 {
        hundredths((point.x - self.area.left()) / self.area.width())
    }

    pub fn number_at(self, point: Pos2) -> Option<f64> {
        let Axis::Numbers(bottom, top) = self.axis else { return None };
        let share = (self.area.bottom() - point.y) / self.area.height();
        Some(hundredths(bottom as f32 + (top - bottom) as f32 * share))
    }

    /// Where each key's handle is.
    pub fn handles(self, curve: &Curve) -> Vec<Pos2> {
        let y = |number: Option<f64>| match (self.axis, number) {
            (Axis::Numbers(bottom, top), Some(number)) => {
                self.area.bottom() - ((number - bottom) / (top - bottom)).clamp(0.0, 1.0) as f32 * self.area.height()
            }
            _ => self.area.bottom() + 10.0,
        };
        let x = |time: f64| self.area.left() + time as f32 * self.area.width();
        curve.keys().iter().map(|(time, value)| pos2(x(*time), y(value.as_f64()))).collect()
    }

    /// A small picture, with no handles.
    pub fn thumbnail(painter: &Painter, rect: Rect, curve: &Curve, form: &Form) {
        let plot = Self { area: rect, axis: Axis::of(curve, form) };
        if matches!(plot.axis, Axis::Colors) { plot.bar(painter, curve) } else { plot.line(painter, curve) }
    }

    pub fn draw(self, painter: &Painter, curve: &Curve, selected: usize, hovered: Option<usize>) {
        match self.axis {
            Axis::Colors => self.bar(painter, curve),
            Axis::Numbers(bottom, top) => {
                painter.rect_filled(self.area.expand(MARGIN), 4, BACKGROUND);
                for share in [0.0, 0.25, 0.5, 0.75, 1.0] {
                    let point = self.area.lerp_inside(vec2(share, share));
                    painter.vline(point.x, self.area.y_range(), (1.0, dim(RULE, 0.6)));
                    painter.hline(self.area.x_range(), point.y, (1.0, dim(RULE, 0.6)));
                }
                self.line(painter, curve);
                let inside = self.area.shrink2(vec2(6.0, 1.0));
                painter.text(inside.left_top(), Align2::LEFT_TOP, top, SMALL, MUTED.into());
                if bottom != 0.0 {
                    painter.text(inside.left_bottom(), Align2::LEFT_BOTTOM, bottom, SMALL, MUTED.into());
                }
            }
        }
        // The selected key is drawn last, on top of any that share its place.
        let mut handles: Vec<_> = self.handles(curve).into_iter().enumerate().collect();
        handles.sort_by_key(|&(index, _)| index == selected);
        for (index, center) in handles {
            let is_hovered = hovered == Some(index);
            let ink = Color32::from(if index == selected { AMBER } else { TEXT });
            if matches!(self.axis, Axis::Colors) {
                let fill = Color(Color::read(&curve.keys()[index].1).0.with_w(1.0));
                let ink = if index == selected || is_hovered { ink } else { MUTED.into() };
                let tip = [vec2(0.0, -10.0), vec2(5.0, -5.0), vec2(-5.0, -5.0)].map(|corner| center + corner);
                painter.add(Shape::convex_polygon(tip.into(), ink, Stroke::NONE));
                painter.rect(Rect::from_center_size(center, vec2(12.0, 12.0)), 2, fill, (1.5, ink), StrokeKind::Inside);
            } else {
                painter.circle(center, if is_hovered { 5.0 } else { 3.8 }, ink, (1.0, BACKGROUND));
            }
        }
    }

    /// The curve is level before its first key and after its last.
    fn line(self, painter: &Painter, curve: &Curve) {
        let mut points = self.handles(curve);
        points.insert(0, pos2(self.area.left(), points[0].y));
        points.push(pos2(self.area.right(), points[points.len() - 1].y));
        points.dedup();
        let fill = Color32::from(BLUE).gamma_multiply(0.16);
        painter.add(strip(points.iter().map(|point| (*point, self.area.bottom(), fill))));
        painter.extend(points.windows(2).map(|ends| Shape::line_segment([ends[0], ends[1]], (1.5, BLUE))));
    }

    fn bar(self, painter: &Painter, curve: &Curve) {
        const COLUMNS: u8 = 96;
        // A chequered ground shows through where alpha is below 1.
        let side = self.area.height() / if self.area.height() > 16.0 { 4.0 } else { 2.0 };
        let mut ground = Mesh::default();
        for column in 0..(self.area.width() / side).ceil() as u16 {
            for line in 0..(self.area.height() / side).round() as u16 {
                let corner = self.area.min + side * vec2(column.into(), line.into());
                let square = Rect::from_min_size(corner, vec2(side, side)).intersect(self.area);
                ground.add_colored_rect(square, dim(MUTED, if (column + line) % 2 == 0 { 0.1 } else { 0.35 }));
            }
        }
        painter.add(ground);
        painter.add(strip((0..=COLUMNS).map(|column| {
            let time = f32::from(column) / f32::from(COLUMNS);
            (self.area.lerp_inside(vec2(time, 0.0)), self.area.bottom(), curve.color_at(time.into()).into())
        })));
    }
}

/// Fills between upright lines, each given by its top, the height of its bottom, and its colour.
fn strip(lines: impl Iterator<Item = (Pos2, f32, Color32)>) -> Mesh {
    let mut mesh = Mesh::default();
    for (top, bottom, color) in lines {
        let first = mesh.vertices.len() as u32;
        mesh.colored_vertex(top, color);
        mesh.colored_vertex(pos2(top.x, bottom), color);
        if first > 0 {
            mesh.add_triangle(first - 2, first - 1, first);
            mesh.add_triangle(first - 1, first, first + 1);
        }
    }
    mesh
}

fn hundredths(number: f32) -> f64 {
    (f64::from(number) * 100.0).round() / 100.0 + 0.0
}
