//! The graph of recent frames' times, and the passes of the frame that is picked in it.

use egui::{CursorIcon, Mesh, Rect, Sense, Ui, vec2};
use lutin::FrameReport;

use super::rows::{fact, row, rule};
use super::theme::{self, BODY, FIGURES, SMALL};
use crate::cost::{self, PassCost, Timing};
use crate::palette::{self, BACKGROUND, MUTED, RED, RULE, TEXT};
use crate::units::{self, figure};
use crate::window::recent_frames::{self, RecentFrames, is_spike};

const HEIGHT: f32 = 64.0;
/// A click picks a spike that is within so many frames of it.
const SPIKE_REACH: usize = 3;

#[derive(Default)]
pub struct FrameTimes {
    /// The frames stand still while the pointer is over them.
    held: Option<Vec<FrameReport>>,
    /// With the usual passes at the time when it was picked.
    picked: Option<(FrameReport, Vec<PassCost>)>,
}

impl FrameTimes {
    pub fn has_picked(&self) -> bool {
        self.picked.is_some()
    }

    pub fn show(&mut self, ui: &mut Ui, recent: &RecentFrames) {
        ui.add_space(6.0);
        let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), HEIGHT), Sense::CLICK);
        let response = response.on_hover_cursor(CursorIcon::PointingHand);
        self.held = response.hovered().then(|| self.held.take().unwrap_or_else(|| recent.frames().to_vec()));
        let frames = self.held.as_deref().unwrap_or(recent.frames());
        let Some(usual) = Timing::of(frames.iter().map(cost::frame_time)).filter(|it| it.p95_ms > 0.0) else { return };
        let age_at = |x: f32| ((rect.right() - x) / rect.width() * recent_frames::LENGTH as f32) as usize;
        let pointed = response.hover_pos().and_then(|pointer| frame_near(frames, age_at(pointer.x), usual));
        columns(ui, rect, frames, usual, pointed);
        let mut picked = pointed.filter(|_| response.clicked()).map(|index| &frames[index]);
        if let Some(spike) = &recent.last_spike {
            let (time, age) =
                (cost::milliseconds(cost::frame_time(spike)), spike.timeline.finished.elapsed().as_secs());
            let line = fact(ui, "last spike", &format!("{} ms, {age} s ago", figure(time)), RED);
            picked = picked.or(line.on_hover_cursor(CursorIcon::PointingHand).clicked().then_some(spike));
        }
        if let Some(frame) = picked {
            self.picked = Some((frame.clone(), recent.passes()));
        }
    }

    pub fn show_picked(&mut self, ui: &mut Ui) {
        let Some((frame, usual)) = &self.picked else { return };
        let title = format!("A frame of {} ms", figure(cost::milliseconds(cost::frame_time(frame))));
        let is_closed = theme::closable_heading(ui, &title);
        ui.spacing_mut().item_spacing.y = 0.0;
        row(ui, None, &["pass, in ms", "", "", "this one", "usual"], [SMALL, SMALL], MUTED);
        rule(ui);
        for pass in PassCost::of([frame]) {
            let usual = usual.iter().find(|it| it.name == pass.name).map(|it| it.time);
            let is_slow = usual.is_none_or(|usual| pass.time.change_from(usual) > Some(0.5));
            let usual = usual.map(|usual| figure(usual.median_ms)).unwrap_or_default();
            let cells = [pass.label(), String::new(), String::new(), figure(pass.time.median_ms), usual];
            row(ui, Some(palette::pass(&pass.name)), &cells, [BODY, FIGURES], if is_slow { RED } else { TEXT });
        }
        rule(ui);
        fact(ui, "CPU frame", &format!("{} ms", figure(cost::milliseconds(frame.cpu))), TEXT);
        fact(ui, "alive", &units::grouped(frame.alive()), TEXT);
        fact(ui, "steps", &frame.steps.to_string(), TEXT);
        fact(ui, "pipelines compiled", &frame.compiled_pipelines.to_string(), TEXT);
        self.picked.take_if(|_| is_closed);
    }
}

/// The index of the frame that is so many frames old, or of the largest spike near that one.
fn frame_near(frames: &[FrameReport], age: usize, usual: Timing) -> Option<usize> {
    let index = frames.len().checked_sub(age + 1)?;
    let near = index.saturating_sub(SPIKE_REACH)..frames.len().min(index + SPIKE_REACH + 1);
    near.filter(|&it| is_spike(&frames[it], usual)).max_by_key(|&it| cost::frame_time(&frames[it])).or(Some(index))
}

/// One stacked column a frame, as a single mesh: a thousand outlined bars would show up in their own plot. Grey stands
/// for the time by which the CPU took longer than the passes, and a spike has a red cap.
fn columns(ui: &Ui, rect: Rect, frames: &[FrameReport], usual: Timing, pointed: Option<usize>) {
    // A single stall would flatten everything else, so the scale follows the 95th percentile.
    let ceiling = round_up(usual.p95_ms * 1.25);
    let (width, mut mesh) = (rect.width() / recent_frames::LENGTH as f32, Mesh::default());
    let height_of = |time| ((cost::milliseconds(time) / ceiling).min(1.0) as f32) * rect.height();
    mesh.add_colored_rect(rect, BACKGROUND.into());
    for (index, frame) in frames.iter().enumerate() {
        let (right, mut bottom) = (rect.right() - (frames.len() - 1 - index) as f32 * width, rect.bottom());
        let column = Rect::from_x_y_ranges(right - width..=right, rect.y_range());
        mesh.add_colored_rect(column.with_min_y(bottom - height_of(frame.cpu)), RULE.into());
        for pass in &frame.passes {
            let top = (bottom - cost::duration(pass).map_or(0.0, height_of)).max(rect.top());
            mesh.add_colored_rect(column.with_min_y(top).with_max_y(bottom), palette::pass(pass.name).into());
            bottom = top;
        }
        if is_spike(frame, usual) {
            mesh.add_colored_rect(column.expand2(vec2(1.5, 0.0)).with_max_y(rect.top() + 4.0), RED.into());
        }
        if pointed == Some(index) {
            mesh.add_colored_rect(column, egui::Color32::from_white_alpha(120));
        }
    }
    let painter = ui.painter();
    painter.add(mesh);
    // The columns can reach the label, so it has a background of its own.
    let text = match pointed {
        Some(index) => {
            format!("{} ms. Click to see its passes", figure(cost::milliseconds(cost::frame_time(&frames[index]))))
        }
        None => format!("{ceiling} ms"),
    };
    let (label, corner, margin) =
        (painter.layout_no_wrap(text, SMALL, MUTED.into()), rect.min + vec2(0.0, 4.0), vec2(4.0, 1.0));
    painter.rect_filled(Rect::from_min_size(corner, label.size() + 2.0 * margin), 0, BACKGROUND);
    painter.galley(corner + margin, label, MUTED.into());
}

/// The next number with one significant digit, which keeps the scale from trembling.
fn round_up(value: f64) -> f64 {
    let unit = 10_f64.powf(value.log10().floor());
    crate::edit::round_for_file((value / unit).ceil() * unit)
}
