//! The lines that the overlay's tables are made of. They are painted at fixed columns, so that nothing shifts as the
//! figures change.

use egui::{Align2, FontId, Rect, Response, Sense, Ui, pos2, vec2};

use super::theme::{BODY, FIGURES};
use crate::palette::{MUTED, RULE, Rgb};

const HEIGHT: f32 = 16.0;
/// The room for a pass's coloured dot.
pub const NAME_INDENT: f32 = 13.0;
/// The right edge of each column of figures, back from the panel's.
const COLUMNS: [f32; 4] = [147.0, 105.0, 62.0, 0.0];

/// A name at the left and its value at the right.
pub fn fact(ui: &mut Ui, name: &str, value: &str, color: Rgb) -> Response {
    let line = Line::new(ui);
    let left_edge = line.figure(ui, 0.0, value, FIGURES, color);
    line.name(ui, 0.0, left_edge, name, BODY, MUTED);
    line.response
}

/// A name, and a figure in each column.
pub fn row(ui: &mut Ui, dot: Option<Rgb>, cells: &[impl ToString], [name, figures]: [FontId; 2], color: Rgb) -> Line {
    let line = Line::new(ui);
    if let Some(dot) = dot {
        ui.painter().circle_filled(line.rect.left_center() + vec2(4.0, 0.0), 3.5, dot);
    }
    line.name(ui, if dot.is_some() { NAME_INDENT } else { 0.0 }, line.rect.right(), &cells[0].to_string(), name, color);
    for (cell, inset) in cells[1..].iter().zip(COLUMNS) {
        line.figure(ui, inset, &cell.to_string(), figures.clone(), color);
    }
    line
}

pub struct Line {
    pub rect: Rect,
    pub response: Response,
}

impl Line {
    pub fn new(ui: &mut Ui) -> Self {
        let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), HEIGHT), Sense::CLICK);
        Self { rect, response }
    }

    /// Ends `inset` from the right. Returns its left edge.
    pub fn figure(&self, ui: &Ui, inset: f32, text: &str, font: FontId, color: Rgb) -> f32 {
        let place = self.rect.right_center() - vec2(inset, 0.0);
        ui.painter().text(place, Align2::RIGHT_CENTER, text, font, color.into()).left()
    }

    /// Starts `indent` from the left, and is cut off before `end`.
    pub fn name(&self, ui: &Ui, indent: f32, end: f32, text: &str, font: FontId, color: Rgb) {
        let painter = ui.painter().with_clip_rect(self.rect.expand2(vec2(0.0, 2.0)).with_max_x(end - 4.0));
        let place = pos2(self.rect.left() + indent, self.rect.center().y);
        painter.text(place, Align2::LEFT_CENTER, text, font, color.into());
    }
}

pub fn rule(ui: &mut Ui) {
    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), 7.0));
    ui.painter().hline(rect.x_range(), rect.center().y, (1.0, RULE));
}
