//! One row of the editor: a label, room for a value, and small buttons at the right.

use egui::text::{LayoutJob, TextWrapping};
use egui::{
    Align, Color32, FontId, Id, Layout, Pos2, Rect, Response, Sense, Shape, Stroke, StrokeKind, Ui, UiBuilder, pos2,
    vec2,
};

use crate::palette::{MUTED, RED, RULE, Rgb, TEXT};
use crate::window::overlay::shapes::dim;
use crate::window::overlay::theme::{BODY, SMALL};

pub const HEIGHT: f32 = 18.0;
const INDENT: f32 = 10.0;
/// The room for a heading's arrow.
const ARROW: f32 = 12.0;
/// From the panel's left edge to the values, at any depth.
const LABELS_WIDTH: f32 = 118.0;

/// A place in the tree, and what to say about it.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub key: &'a str,
    pub title: &'a str,
    pub help: &'a str,
    pub depth: u8,
    /// Whether the draft's problem is here, or within.
    pub is_wrong: bool,
}

#[derive(Clone, Copy, Debug, Hash, PartialEq)]
pub enum Part {
    Label,
    Value,
    Add,
    Copy,
    Remove,
    Up,
    Down,
    Forms,
    Plot,
}

impl Part {
    pub fn id(self, key: &str) -> Id {
        Id::unique((self, key))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Heading {
    /// A list of tables.
    Section,
    /// One of those tables.
    Entry,
    /// One that can be dragged to another place in its list.
    MovableEntry,
    /// A key whose value has parts.
    Key,
}

pub struct Row<'a> {
    place: Place<'a>,
    rect: Rect,
    /// The left edge of the buttons so far.
    buttons: f32,
    has_pointer: bool,
}

impl<'a> Row<'a> {
    pub fn new(ui: &mut Ui, place: Place<'a>) -> Self {
        let (_, rect) = ui.allocate_space(vec2(ui.available_width(), HEIGHT));
        Self { place, rect, buttons: rect.right(), has_pointer: ui.rect_contains_pointer(rect) }
    }

    fn left(&self) -> f32 {
        self.rect.left() + INDENT * f32::from(self.place.depth)
    }

    fn between(&self, left: f32, right: f32) -> Rect {
        Rect::from_x_y_ranges(left..=right.max(left), self.rect.y_range())
    }

    fn explained(&self, response: Response) -> Response {
        response.on_hover_ui(|ui| {
            ui.set_max_width(300.0);
            if !self.place.key.is_empty() {
                ui.label(egui::RichText::new(self.place.key).monospace().color(MUTED));
            }
            if !self.place.help.is_empty() {
                ui.label(self.place.help);
            }
        })
    }

    pub fn label(&self, ui: &Ui) {
        let rect = self.between(self.left() + ARROW, self.rect.left() + LABELS_WIDTH - 4.0);
        text(ui, rect, self.place.title, BODY, if self.place.is_wrong { RED } else { TEXT });
        self.explained(ui.interact(rect, Part::Label.id(self.place.key), Sense::hover()));
    }

    /// A label that opens and closes what is under it. It must come before the buttons, which lie on top of it.
    /// Returns its response, and the room for a summary.
    pub fn heading(&self, ui: &Ui, style: Heading, is_open: bool) -> (Response, Rect) {
        let sense = if style == Heading::MovableEntry { Sense::click_and_drag() } else { Sense::click() };
        let response = ui.interact(self.rect, Part::Label.id(self.place.key), sense);
        let band = self.between(self.left() - 2.0, self.rect.right()).expand2(vec2(0.0, 1.0));
        if matches!(style, Heading::Entry | Heading::MovableEntry) || response.hovered() {
            ui.painter().rect_filled(band, 4, dim(RULE, if response.hovered() { 1.0 } else { 0.6 }));
        }
        arrow(ui, pos2(self.left() + 5.0, self.rect.center().y), is_open, MUTED.into());
        let room = self.between(self.left() + ARROW, self.rect.right() - 3.0 * HEIGHT);
        let color = |usual| if self.place.is_wrong { RED } else { usual };
        let end = match style {
            Heading::Section => text(ui, room, &self.place.title.to_uppercase(), SMALL, color(MUTED)),
            _ => text(ui, room, self.place.title, BODY, color(TEXT)),
        };
        let start =
            if style == Heading::Section { end + 6.0 } else { (end + 6.0).max(self.rect.left() + LABELS_WIDTH) };
        let is_on_title = response.hover_pos().is_some_and(|pointer| pointer.x < end);
        (if is_on_title { self.explained(response) } else { response }, self.between(start, self.rect.right()))
    }

    /// What is left of `room` beside the buttons.
    pub fn beside_buttons(&self, room: Rect) -> Rect {
        self.between(room.left(), self.buttons.min(self.rect.right() - HEIGHT) - 2.0)
    }

    /// The next button from the right.
    pub fn button(&mut self, ui: &Ui, part: Part, hint: &str) -> Response {
        self.buttons -= HEIGHT;
        self.icon(ui, self.between(self.buttons, self.buttons + HEIGHT), part).on_hover_text(hint)
    }

    /// Leaves a button's place empty, so that the next lines up with those of other rows.
    pub fn skip_button(&mut self) {
        self.buttons -= HEIGHT;
    }

    /// The button between the label and the value.
    pub fn forms_button(&self, ui: &Ui) -> Response {
        let right = self.rect.left() + LABELS_WIDTH - 2.0;
        self.icon(ui, self.between(right - 16.0, right), Part::Forms).on_hover_text("Write this in another form")
    }

    fn icon(&self, ui: &Ui, rect: Rect, part: Part) -> Response {
        let response = ui.interact(rect, part.id(self.place.key), Sense::click());
        let color = match response.hovered() {
            true if part == Part::Remove => RED.into(),
            true => TEXT.into(),
            false => dim(MUTED, if self.has_pointer || part == Part::Add { 1.0 } else { 0.45 }),
        };
        let (painter, center, stroke) = (ui.painter(), rect.center(), Stroke::new(1.3, color));
        if response.hovered() {
            painter.rect_filled(rect, 4, dim(MUTED, 0.3));
        }
        let cross = |arms: [egui::Vec2; 2]| arms.map(|arm| painter.line_segment([center - arm, center + arm], stroke));
        match part {
            Part::Add => drop(cross([vec2(4.5, 0.0), vec2(0.0, 4.5)])),
            Part::Remove => drop(cross([vec2(3.3, 3.3), vec2(3.3, -3.3)])),
            Part::Up | Part::Down => {
                let tip = if part == Part::Up { -2.0 } else { 2.0 };
                painter.line([vec2(-4.0, -tip), vec2(0.0, tip), vec2(4.0, -tip)].map(|it| center + it).into(), stroke);
            }
            Part::Copy => {
                for offset in [vec2(-1.5, -1.5), vec2(1.5, 1.5)] {
                    let square = Rect::from_center_size(center + offset, vec2(7.0, 7.0));
                    painter.rect_stroke(square, 1, (1.0, color), StrokeKind::Inside);
                }
            }
            _ => drop([-3.5, 0.0, 3.5].map(|y| painter.circle_filled(center + vec2(0.0, y), 1.1, color))),
        }
        response
    }

    /// Where the value's widgets go. Their ids depend on the key alone, so a drag outlasts changes to other rows.
    pub fn value_ui(&self, ui: &mut Ui) -> Ui {
        let rect = self.between(self.rect.left() + LABELS_WIDTH, self.rect.right() - HEIGHT - 2.0);
        let builder = UiBuilder::new().scope_id(Part::Value.id(self.place.key)).max_rect(rect);
        let mut field = ui.new_child(builder.layout(Layout::left_to_right(Align::Center)));
        field.spacing_mut().button_padding.y = 1.0;
        field
    }

    /// Room below the row, from its label to the right of its value.
    pub fn block(&self, ui: &mut Ui, height: f32) -> Rect {
        let (_, rect) = ui.allocate_space(vec2(ui.available_width(), height));
        rect.with_min_x(self.left() + ARROW).with_max_x(self.rect.right() - HEIGHT - 2.0)
    }

    /// A remark in place of a label and a value.
    pub fn remark(&self, ui: &Ui, remark: &str) {
        text(ui, self.between(self.left() + ARROW, self.rect.right()), remark, SMALL, MUTED);
    }
}

/// One line, cut short if it does not fit. Returns its right edge.
pub fn text(ui: &Ui, rect: Rect, text: &str, font: FontId, color: Rgb) -> f32 {
    let mut job = LayoutJob::simple_singleline(text.into(), font, color.into());
    job.wrap = TextWrapping::truncate_at_width(rect.width());
    let galley = ui.painter().layout_job(job);
    let size = galley.size();
    ui.painter().galley(rect.left_center() - vec2(0.0, size.y / 2.0), galley, color.into());
    rect.left() + size.x
}

fn arrow(ui: &Ui, center: Pos2, is_open: bool, color: Color32) {
    let corners = [vec2(-2.0, -3.5), vec2(3.0, 0.0), vec2(-2.0, 3.5)];
    let corners = corners.map(|corner| center + if is_open { vec2(-corner.y, corner.x) } else { corner });
    ui.painter().add(Shape::convex_polygon(corners.into(), color, Stroke::NONE));
}
