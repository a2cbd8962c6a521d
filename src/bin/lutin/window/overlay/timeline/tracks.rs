//! A row for each emitter: its name, solo and mute, and its span.

use egui::text::{LayoutJob, TextWrapping};
use egui::{Align2, Color32, Id, Mesh, Rect, ScrollArea, Sense, Shape, Stroke, Ui, pos2, vec2};
use lutin::{Effect, EmitterSpan};

use super::axis::Axis;
use crate::palette::{AMBER, BACKGROUND, BLUE, CYAN, GREEN, MUTED, RED, RULE, Rgb, TEXT, VIOLET};
use crate::window::action::Action;
use crate::window::overlay::shapes::dim;
use crate::window::overlay::theme::{BODY, SMALL};
use crate::window::timeline::Command;
use crate::window::viewer::Viewer;

const ROW: f32 = 20.0;
const BUTTON: f32 = 18.0;
/// Any more scroll. The half shows that there are more.
const MOST_ROWS: f32 = 7.5;
const COLORS: [Rgb; 6] = [BLUE, AMBER, GREEN, VIOLET, RED, CYAN];

/// Returns the room that they take, which is no more than `height` unless that is less than one row.
pub fn show(ui: &mut Ui, axis: Axis, height: f32, viewer: &Viewer, actions: &mut Vec<Action>) -> Rect {
    let (spans, height) = (viewer.timeline.spans(), height.clamp(ROW, MOST_ROWS * ROW));
    let area = ScrollArea::vertical().id_salt("tracks").max_height(height).min_scrolled_height(height);
    let shown = area.show(ui, |ui| {
        let (_, all) = ui.allocate_space(vec2(ui.available_width(), ROW * spans.len() as f32));
        axis.scrub(ui, "tracks", all.y_range(), viewer, actions);
        for (index, span) in spans.iter().enumerate() {
            let row = Rect::from_min_size(all.min + vec2(0.0, ROW * index as f32), vec2(all.width(), ROW));
            let (heading, lane) = row.split_left_right_at_x(axis.across.min);
            let source = Source::of(viewer.effect(), index);
            let color = if viewer.timeline.mix.hides(&span.name) { None } else { Some(COLORS[index % COLORS.len()]) };
            name(ui, heading.with_max_x(heading.right() - 2.0 * BUTTON - 14.0), span, &source, color.is_some());
            buttons(ui, heading, &span.name, viewer, actions);
            bar(ui, axis, lane.with_max_x(axis.across.max).shrink2(vec2(0.0, 1.0)), span, &source, color);
        }
        all
    });
    shown.inner.intersect(shown.inner_rect)
}

/// Where an emitter's births come from, as far as its row shows that.
struct Source {
    parent: Option<String>,
    has_burst: bool,
    /// The seconds between its bursts.
    every: Option<f64>,
    /// Whether it has births other than in bursts.
    flows: bool,
}

impl Source {
    fn of(effect: &Effect, index: usize) -> Self {
        let value = |key: &str| effect.get(&format!("emitter.{index}.{key}"));
        let is_set = |key: &str| value(key).is_some_and(|value| value.as_f64() != Some(0.0));
        let has_burst = is_set("burst");
        Self {
            parent: value("parent.emitter").and_then(|name| name.as_str().map(String::from)),
            has_burst,
            every: value("every").and_then(|every| every.as_f64()),
            flows: !has_burst || is_set("rate") || is_set("rate_per_metre"),
        }
    }
}

/// A sub-emitter's is indented.
fn name(ui: &Ui, mut rect: Rect, span: &EmitterSpan, source: &Source, is_shown: bool) {
    let response = ui.interact(rect, Id::unique(("track", &span.name)), Sense::hover());
    if source.parent.is_some() {
        let corner = rect.left_center() + vec2(3.0, 1.0);
        ui.painter().line(vec![corner - vec2(0.0, 6.0), corner, corner + vec2(5.0, 0.0)], (1.0, dim(MUTED, 0.7)));
        rect.min.x += 12.0;
    }
    let color = if is_shown { TEXT.into() } else { dim(MUTED, 0.7) };
    let mut job = LayoutJob::simple_singleline(span.name.clone(), BODY, color);
    job.wrap = TextWrapping::truncate_at_width(rect.width());
    let text = ui.painter().layout_job(job);
    ui.painter().galley(rect.left_center() - vec2(0.0, text.size().y / 2.0), text, color);
    response.on_hover_text(description(span, source));
}

fn description(&EmitterSpan { ref name, first_birth, last_birth, end, .. }: &EmitterSpan, source: &Source) -> String {
    let births = match last_birth {
        f64::INFINITY => format!("from {first_birth:.2} s on"),
        _ if last_birth == first_birth => format!("at {first_birth:.2} s"),
        _ => format!("from {first_birth:.2} s to {last_birth:.2} s"),
    };
    let cause = source.parent.as_ref().map(|parent| format!(", as {parent} causes them")).unwrap_or_default();
    let ending = if end.is_finite() { format!(" All are gone by {end:.2} s.") } else { String::new() };
    format!("{name} has births {births}{cause}.{ending}")
}

fn buttons(ui: &Ui, heading: Rect, name: &str, viewer: &Viewer, actions: &mut Vec<Action>) {
    let mix = &viewer.timeline.mix;
    let solo = ("S", "Solo: show only the soloed emitters", AMBER, &mix.soloed, Command::Solo(name.into()));
    let mute = ("M", "Mute: hide this emitter. It still runs.", RED, &mix.muted, Command::Mute(name.into()));
    for (from_right, (letter, hint, color, set, command)) in [(2.0, solo), (1.0, mute)] {
        let center = heading.right_center() - vec2(from_right * (BUTTON + 2.0) - 2.0, 0.0);
        let rect = Rect::from_center_size(center, vec2(BUTTON, ROW - 4.0));
        let response = ui.interact(rect, Id::unique((letter, name)), Sense::click()).on_hover_text(hint);
        let (fill, ink) = match set.contains(name) {
            true => (color.into(), BACKGROUND),
            false if response.hovered() => (dim(MUTED, 0.4), TEXT),
            false => (RULE.into(), MUTED),
        };
        ui.painter().rect_filled(rect, 3, fill);
        ui.painter().text(center, Align2::CENTER_CENTER, letter, SMALL, ink.into());
        actions.extend(response.clicked().then(|| command.into()));
    }
}

/// Solid while births flow, with a diamond for each burst, and then fading while the last particles live. A hidden
/// emitter has no `color`.
fn bar(ui: &Ui, axis: Axis, lane: Rect, span: &EmitterSpan, source: &Source, color: Option<Rgb>) {
    let painter = ui.painter();
    let shade = |strength: f32| color.map_or(dim(MUTED, 0.3 * strength), |color| dim(color, strength));
    painter.rect_filled(lane, 3, BACKGROUND);
    for time in axis.marks(axis.interval()).skip(1) {
        painter.vline(axis.x(time), lane.y_range(), (1.0, RULE));
    }
    let between = |from, to| Rect::from_x_y_ranges(axis.x(from)..=axis.x(to), lane.y_range().shrink(4.0));
    fade(ui, between(span.last_birth, span.end), [shade(0.45), shade(if span.end.is_finite() { 0.12 } else { 0.45 })]);
    let births = between(span.first_birth, span.last_birth);
    painter.rect_filled(births, 0, shade(if source.flows { 0.85 } else { 0.45 }));
    for time in bursts(axis, span, source) {
        let corners = [vec2(0.0, -7.0), vec2(5.5, 0.0), vec2(0.0, 7.0), vec2(-5.5, 0.0)];
        let corners = corners.map(|corner| pos2(axis.x(time), lane.center().y) + corner);
        painter.add(Shape::convex_polygon(corners.into(), shade(1.0), Stroke::new(1.0, BACKGROUND)));
    }
}

/// The times of the bursts that are in view. There are none if they would run into each other.
fn bursts(axis: Axis, span: &EmitterSpan, source: &Source) -> Vec<f64> {
    let (first, last) = (span.first_birth, span.last_birth.min(axis.seconds) + 1e-6);
    let times = match source.every {
        _ if !source.has_burst => Vec::new(),
        None => vec![first],
        Some(every) if axis.x(every) - axis.x(0.0) < 6.0 => Vec::new(),
        Some(every) => (0..).map(|index| first + f64::from(index) * every).take_while(|&time| time <= last).collect(),
    };
    times.into_iter().filter(|time| (-1e-6..=last).contains(time)).collect()
}

fn fade(ui: &Ui, rect: Rect, [left, right]: [Color32; 2]) {
    let mut mesh = Mesh::default();
    let corners = [rect.left_top(), rect.left_bottom(), rect.right_bottom(), rect.right_top()];
    corners.into_iter().zip([left, left, right, right]).for_each(|(corner, color)| mesh.colored_vertex(corner, color));
    mesh.add_triangle(0, 1, 2);
    mesh.add_triangle(0, 2, 3);
    ui.painter().add(mesh);
}
