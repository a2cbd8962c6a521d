//! The timeline of one frame: its passes to scale, and below them its nodes, their barriers and the two state buffers.

use std::time::{Duration, Instant};

use egui::{Align2, Color32, Mesh, Rangef, Rect, Sense, Ui, vec2};
use lutin::FrameReport;
use lutin::sync::{Barrier, ResourceUse, Stage};

use super::theme::{self, SMALL};
use crate::palette::{self, BACKGROUND, GREEN, MUTED, PANEL, RULE, Rgb, TEXT};
use crate::sync::text;
use crate::window::viewer::Viewer;
use crate::{cost, units};

/// The buffers swap far too fast to see, so each frame shown is held this long.
const HOLD: Duration = Duration::from_millis(800);
const LABELS_WIDTH: f32 = 56.0;
const LANE: f32 = 18.0;
/// The tops of the rows, from the top of the timeline.
const NODES: f32 = 36.0;
const BARRIERS: f32 = NODES + LANE + 3.0;
const BUFFERS: f32 = BARRIERS + LANE + 3.0;

#[derive(Default)]
pub struct Timeline {
    shown: Option<(FrameReport, Instant)>,
}

impl Timeline {
    pub fn show(&mut self, ui: &mut Ui, viewer: &Viewer) {
        ui.horizontal_wrapped(legend);
        let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), BUFFERS + 2.0 * LANE + 2.0), Sense::hover());
        if let Some(latest) = viewer.recent_frames.latest() {
            let names = |frame: &FrameReport| Vec::from_iter(frame.emitters.iter().map(|it| it.name.clone()));
            self.shown.take_if(|(shown, _)| names(shown) != names(latest));
            // The frame is held while the pointer is over it.
            if !ui.rect_contains_pointer(rect) || self.shown.is_none() {
                self.follow(latest);
            }
        }
        let Some((frame, _)) = &self.shown else { return };
        let rows = [
            (0.0, "time"),
            (NODES, "nodes"),
            (BARRIERS, "barriers"),
            (BUFFERS, "state A"),
            (BUFFERS + LANE + 2.0, "state B"),
        ];
        for (top, name) in rows {
            ui.painter().text(rect.min + vec2(0.0, top + LANE / 2.0), Align2::LEFT_CENTER, name, SMALL, MUTED.into());
        }
        draw(ui, rect.with_min_x(rect.left() + LABELS_WIDTH), frame);
    }

    /// Prefers a frame that steps, and that writes the other buffer from the one on show.
    fn follow(&mut self, latest: &FrameReport) {
        let written = |frame: &FrameReport| {
            frame.plan.stages.iter().flat_map(state_uses).find_map(|used| used.side.filter(|_| used.writes))
        };
        let due = self.shown.as_ref().is_none_or(|(shown, since)| {
            let swapped = latest.steps > 0 && written(latest) != written(shown);
            since.elapsed() > if swapped { HOLD } else { HOLD * 3 }
        });
        if due {
            self.shown = Some((latest.clone(), Instant::now()));
        }
    }
}

fn legend(ui: &mut Ui) {
    theme::heading(ui, "One frame, held");
    for hazard in palette::HAZARDS {
        ui.add_space(12.0);
        let (_, rect) = ui.allocate_space(vec2(4.0, 12.0));
        mark(ui, rect, palette::hazard(hazard), false);
        ui.label(theme::small(hazard.to_string(), MUTED));
    }
    ui.add_space(12.0);
    let (_, rect) = ui.allocate_space(vec2(4.0, 12.0));
    mark(ui, rect, TEXT, true);
    ui.label(theme::small("waits for an earlier frame.  Point at a barrier to see why it is there.", MUTED));
}

fn draw(ui: &Ui, rect: Rect, frame: &FrameReport) {
    let lane = |span: Rangef, top: f32| Rect::from_x_y_ranges(span, rect.top() + top..=rect.top() + top + LANE);
    let milliseconds = |name: &str| {
        let pass = frame.passes.iter().find(|pass| pass.name == name);
        pass.and_then(|pass| pass.gpu).map_or(0.0, cost::milliseconds)
    };
    // Nodes are not timed, and most are too brief to see, so each gets the room that its barriers need.
    let weight = |node: &Stage| node.barriers.len().max(3) as f32 + 3.0;
    let unit = rect.width() / frame.plan.stages.iter().map(weight).sum::<f32>();
    let passes = || frame.plan.stages.chunk_by(|a, b| a.pass == b.pass);
    let total: f64 = passes().map(|nodes| milliseconds(nodes[0].pass)).sum();
    let (mut clock, mut left) = (rect.left(), rect.left());
    for nodes in passes() {
        let (name, color, first) = (nodes[0].pass, palette::pass(nodes[0].pass), left);
        for node in nodes {
            let span = Rangef::new(left, left + weight(node) * unit - 2.0);
            let cell = lane(span, NODES);
            ui.painter().rect_filled(cell.with_min_y(cell.bottom() - 3.0), 0, color);
            hover(ui, cell, |ui| describe_node(ui, node));
            let pitch = unit.min(10.0);
            for (slot, barrier) in node.barriers.iter().enumerate() {
                let x = left + slot as f32 * pitch;
                let target = lane(Rangef::new(x, x + pitch), BARRIERS);
                let bar = target.with_max_x(x + (pitch - 1.0).clamp(1.0, 5.0)).shrink2(vec2(0.0, 2.0));
                mark(ui, bar, palette::hazard(barrier.hazard), barrier.crosses_frames);
                hover(ui, target, |ui| describe_barrier(ui, barrier));
            }
            for (side, top) in [('A', BUFFERS), ('B', BUFFERS + LANE + 2.0)] {
                role(ui, lane(span, top), state_uses(node).filter(|used| used.side == Some(side)));
            }
            left = span.max + 2.0;
        }
        let share = if total > 0.0 { milliseconds(name) / total } else { 1.0 / passes().count() as f64 };
        let bar = lane(Rangef::new(clock, clock + share as f32 * (rect.width() - 2.0)), 0.0);
        let caption = format!("{name}  {} ms", units::figure(milliseconds(name)));
        let heading = lane(Rangef::new(first, left - 2.0), NODES);
        let heading = heading.with_max_y(heading.bottom() - 3.0);
        funnel(ui, bar, heading, dim(color, 0.2));
        let steps = format!("{name}, {} steps", frame.steps);
        block(
            ui,
            heading,
            dim(color, 0.2),
            color,
            &[&steps, name][usize::from(name != "simulate" || frame.steps < 2)..],
        );
        block(ui, bar, color.into(), BACKGROUND, &[&caption, name][usize::from(total == 0.0)..]);
        hover(ui, bar, |ui| drop(ui.label(&caption)));
        clock = bar.right();
    }
}

/// Other pairs trade roles too, such as the sort's lists, but the lanes follow only the particles.
fn state_uses(node: &Stage) -> impl Iterator<Item = &ResourceUse> {
    node.uses.iter().filter(|used| used.resource.ends_with(".state"))
}

/// What a node does with one side of the state.
fn role<'a>(ui: &Ui, cell: Rect, uses: impl Iterator<Item = &'a ResourceUse>) {
    match uses.map(|used| used.writes).max() {
        Some(true) => block(ui, cell, GREEN.into(), BACKGROUND, &["written", "W"]),
        Some(false) => block(ui, cell, dim(GREEN, 0.22), GREEN, &["read", "R"]),
        None => drop(ui.painter().hline(cell.x_range(), cell.center().y, (1.0, RULE))),
    }
}

fn dim(color: Rgb, strength: f32) -> Color32 {
    Color32::from(PANEL).lerp_to_gamma(color.into(), strength)
}

/// A filled box with the first of `captions` that fits.
fn block(ui: &Ui, rect: Rect, fill: Color32, ink: Rgb, captions: &[&str]) {
    let painter = ui.painter();
    painter.rect_filled(rect, 2, fill);
    let mut texts = captions.iter().map(|&caption| painter.layout_no_wrap(caption.into(), SMALL, ink.into()));
    if let Some(text) = texts.find(|text| text.size().x + 4.0 < rect.width()) {
        painter.galley(rect.center() - text.size() / 2.0, text, ink.into());
    }
}

/// Joins a pass's bar to its nodes.
fn funnel(ui: &Ui, above: Rect, below: Rect, color: Color32) {
    let mut mesh = Mesh::default();
    for corner in [above.left_bottom(), above.right_bottom(), below.right_top(), below.left_top()] {
        mesh.colored_vertex(corner, color);
    }
    mesh.add_triangle(0, 1, 2);
    mesh.add_triangle(0, 2, 3);
    ui.painter().add(mesh);
}

/// A barrier's bar, broken in two if it crosses frames.
fn mark(ui: &Ui, rect: Rect, color: Rgb, broken: bool) {
    ui.painter().rect_filled(rect, 1, color);
    if broken {
        ui.painter().rect_filled(Rect::from_center_size(rect.center(), vec2(rect.width() + 1.0, 3.0)), 0, PANEL);
    }
}

fn hover(ui: &Ui, rect: Rect, explain: impl FnOnce(&mut Ui)) {
    if ui.rect_contains_pointer(rect) {
        ui.interact(rect, ui.scope_id().with((rect.left() as i32, rect.top() as i32)), Sense::hover())
            .show_tooltip_ui(explain);
    }
}

fn describe_node(ui: &mut Ui, node: &Stage) {
    ui.label(format!("{}, in the {} pass", node.name, node.pass));
    for (verb, names) in text::uses(node) {
        ui.monospace(format!("{verb:<7}{names}"));
    }
}

fn describe_barrier(ui: &mut Ui, barrier: &Barrier) {
    ui.colored_label(palette::hazard(barrier.hazard), text::hazard(barrier));
    ui.label(barrier.why());
    ui.monospace(format!("from {}\nto   {}", text::scope(&barrier.source()), text::scope(&barrier.destination())));
    ui.label(theme::small(&barrier.id, MUTED));
}
