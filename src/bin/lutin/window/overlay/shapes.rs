//! The small figures that the panels are drawn with.

use egui::{Color32, Mesh, Pos2, Rect, Sense, Shape, Stroke, Ui, vec2};

use super::theme::SMALL;
use crate::palette::{PANEL, Rgb};

pub fn dim(color: Rgb, strength: f32) -> Color32 {
    Color32::from(PANEL).lerp_to_gamma(color.into(), strength)
}

/// A filled box with the first of `captions` that fits.
pub fn block(ui: &Ui, rect: Rect, fill: Color32, ink: Rgb, captions: &[&str]) {
    let painter = ui.painter();
    painter.rect_filled(rect, 2, fill);
    let mut texts = captions.iter().map(|&caption| painter.layout_no_wrap(caption.into(), SMALL, ink.into()));
    if let Some(text) = texts.find(|text| text.size().x + 4.0 < rect.width()) {
        painter.galley(rect.center() - text.size() / 2.0, text, ink.into());
    }
}

/// Joins a pass's bar to its nodes.
pub fn funnel(ui: &Ui, above: Rect, below: Rect, color: Color32) {
    let mut mesh = Mesh::default();
    for corner in [above.left_bottom(), above.right_bottom(), below.right_top(), below.left_top()] {
        mesh.colored_vertex(corner, color);
    }
    mesh.add_triangle(0, 1, 2);
    mesh.add_triangle(0, 2, 3);
    ui.painter().add(mesh);
}

/// A barrier's bar, broken in two if it crosses frames.
pub fn mark(ui: &Ui, rect: Rect, color: Rgb, broken: bool) {
    ui.painter().rect_filled(rect, 1, color);
    if broken {
        ui.painter().rect_filled(Rect::from_center_size(rect.center(), vec2(rect.width() + 1.0, 3.0)), 0, PANEL);
    }
}

/// A wait for a semaphore.
pub fn diamond(ui: &Ui, center: Pos2, color: Rgb) {
    let corners = [vec2(0.0, -6.0), vec2(6.0, 0.0), vec2(0.0, 6.0), vec2(-6.0, 0.0)].map(|corner| center + corner);
    ui.painter().add(Shape::convex_polygon(corners.into(), color, Stroke::NONE));
}

/// Shows a tooltip while the pointer is in `rect`, and returns whether it is.
pub fn hover(ui: &Ui, rect: Rect, explain: impl FnOnce(&mut Ui)) -> bool {
    let is_hovered = ui.rect_contains_pointer(rect);
    if is_hovered {
        ui.interact(rect, ui.scope_id().with((rect.left() as i32, rect.top() as i32)), Sense::hover())
            .show_tooltip_ui(explain);
    }
    is_hovered
}
