//! A colour picker. egui's own is drawn with textures, and the overlay has only its font atlas.

use egui::ecolor::{gamma_from_linear, hsv_from_rgb, linear_from_gamma, rgb_from_hsv};
use egui::{Color32, Id, Mesh, Sense, Ui, Vec2, vec2};
use glam::Vec3;

use super::fields::{self, Lines};
use crate::palette::{BACKGROUND, RULE};
use crate::window::editing::color::Color;

const WIDTH: f32 = 176.0;

/// Hue, saturation and value, each from 0 to 1. They are those of the sRGB colour, whose steps look even.
#[derive(Clone, Copy, PartialEq)]
pub struct Hsv(f32, f32, f32);

impl Hsv {
    pub fn of(linear: Vec3) -> Self {
        let (hue, saturation, value) = hsv_from_rgb(linear.to_array().map(gamma_from_linear));
        Self(hue, saturation, value)
    }

    pub fn color(self) -> Color {
        Color(Vec3::from(rgb_from_hsv((self.0, self.1, self.2)).map(linear_from_gamma)).extend(1.0))
    }
}

pub fn show(ui: &mut Ui, id: Id, picked: &mut Hsv) {
    ui.set_width(WIDTH);
    let Hsv(hue, saturation, value) = *picked;
    let shade_at = |point: Vec2| Hsv(hue, point.x, 1.0 - point.y);
    if let Some(point) = pad(ui, id.with("shade"), 130.0, vec2(saturation, 1.0 - value), shade_at) {
        *picked = shade_at(point);
    }
    if let Some(point) = pad(ui, id.with("hue"), 14.0, vec2(hue, 0.5), |point| Hsv(point.x, 1.0, 1.0)) {
        picked.0 = point.x;
    }
    let shown = picked.color().written_like(&"#".into()).as_str().unwrap_or_default().to_owned();
    let mut typed = shown.clone();
    ui.visuals_mut().extreme_bg_color = RULE.into();
    fields::text(ui, id.with("digits"), Lines::One, &mut typed);
    let digits = format!("#{}", typed.trim().trim_start_matches('#'));
    if typed != shown && Color32::from_hex(&digits).is_ok() {
        *picked = Hsv::of(Color::read(&digits.into()).shade());
    }
}

/// A box of colours with a ring at `marked`. Returns the point that is pressed. Points go from 0 to 1 across the box.
fn pad(ui: &mut Ui, id: Id, height: f32, marked: Vec2, color_at: impl Fn(Vec2) -> Hsv) -> Option<Vec2> {
    // A multiple of six, so that each primary and secondary hue has a vertex.
    const CELLS: u32 = 12;
    let (_, rect) = ui.allocate_space(vec2(WIDTH, height));
    let mut mesh = Mesh::default();
    for (line, column) in (0..=CELLS).flat_map(|line| (0..=CELLS).map(move |column| (line, column))) {
        let (point, vertex) = (vec2(column as f32, line as f32) / CELLS as f32, line * (CELLS + 1) + column);
        mesh.colored_vertex(rect.lerp_inside(point), color_at(point).color().into());
        if line > 0 && column > 0 {
            let above = vertex - (CELLS + 1);
            mesh.add_triangle(above - 1, above, vertex);
            mesh.add_triangle(above - 1, vertex, vertex - 1);
        }
    }
    ui.painter().add(mesh);
    ui.painter().circle_stroke(rect.lerp_inside(marked), 5.5, (1.0, BACKGROUND));
    ui.painter().circle_stroke(rect.lerp_inside(marked), 4.0, (1.5, Color32::WHITE));
    let pointer = ui.interact(rect, id, Sense::click_and_drag()).interact_pointer_pos()?;
    Some((rect.clamp(pointer) - rect.min) / rect.size())
}
