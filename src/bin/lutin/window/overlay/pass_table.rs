//! The table of what each pass costs. A row opens into its nodes, and the figures can be pinned to compare with.

use std::collections::{BTreeSet, HashMap};

use egui::{Align2, CursorIcon, Response, RichText, Sense, Ui, vec2};
use lutin::{DeviceInfo, ShaderReport};

use super::rows::{Line, NAME_INDENT, row, rule};
use super::theme::{self, BODY, FIGURES, SMALL};
use crate::cost::{PassCost, Timing};
use crate::palette::{self, GREEN, MUTED, RED, TEXT};
use crate::profile::nodes::{self, NodeCost, total_ms};
use crate::shaders::{self, figures};
use crate::units::figure;
use crate::window::{recent_frames, viewer::Viewer};

const SUBTITLE_HEIGHT: f32 = 13.0;
/// An open pass shows its costliest rows, and the sum of the others.
const MOST_NODES: usize = 8;

#[derive(Default)]
pub struct PassTable {
    open: BTreeSet<String>,
    /// By the name of each pass and of each total.
    pinned: Option<HashMap<String, Timing>>,
}

impl PassTable {
    pub fn has_open_pass(&self) -> bool {
        !self.open.is_empty()
    }

    pub fn pin_button(&mut self, ui: &mut Ui, viewer: &Viewer) {
        let hint = "Keep the present figures, and show the change from them";
        if theme::toggle(ui, self.pinned.is_some(), "Pin").on_hover_text(hint).clicked() {
            let passes = viewer.recent_frames.passes().into_iter().map(|pass| (pass.name, pass.time));
            let totals = viewer.recent_frames.totals().map(|(name, time)| (name.to_owned(), time));
            self.pinned = self.pinned.is_none().then(|| passes.chain(totals).collect());
        }
    }

    pub fn show(&mut self, ui: &mut Ui, viewer: &Viewer) {
        let [third, fourth] = if self.pinned.is_some() { ["pinned", "change"] } else { ["ns each", "moved"] };
        row(ui, None, &["pass, in ms", "median", "p95", third, fourth], [SMALL, SMALL], MUTED).response.on_hover_text(
            "Milliseconds over recent frames, nanoseconds a particle (and a step, for simulate), \
             and the least bytes that the pass must read and write. Click a pass to see its nodes.",
        );
        rule(ui);
        let (passes, mut queue) = (viewer.recent_frames.passes(), None);
        let has_two_queues = passes.iter().any(|pass| pass.on_compute_queue);
        for mut pass in passes {
            // The queue gets a heading, because a row has no room for it.
            let is_on_compute = std::mem::take(&mut pass.on_compute_queue);
            if has_two_queues && queue.replace(is_on_compute) != Some(is_on_compute) {
                row(ui, None, &[if is_on_compute { "compute queue" } else { "graphics queue" }], [SMALL, SMALL], MUTED);
            }
            self.pass(ui, viewer, &pass);
        }
        rule(ui);
        for (name, time) in viewer.recent_frames.totals() {
            let line =
                row(ui, None, &[name.into(), figure(time.median_ms), figure(time.p95_ms)], [BODY, FIGURES], TEXT);
            self.change(ui, &line, name, time);
        }
    }

    fn pass(&mut self, ui: &mut Ui, viewer: &Viewer, pass: &PassCost) {
        let cells = recent_frames::cells(pass);
        let cells = if self.pinned.is_some() { &cells[..3] } else { &cells };
        let line = row(ui, Some(palette::pass(&pass.name)), cells, [BODY, FIGURES], TEXT);
        self.change(ui, &line, &pass.name, pass.time);
        let mut rows = line.response.on_hover_cursor(CursorIcon::PointingHand);
        if rows.clicked() && !self.open.remove(&pass.name) {
            self.open.insert(pass.name.clone());
        }
        let shaders = viewer.recent_frames.shaders_of(&pass.name);
        if let Some(summary) = figures::summary(&shaders) {
            rows |= subtitle(ui, &summary);
        }
        if !shaders.is_empty() {
            rows.on_hover_ui(|ui| list_shaders(ui, viewer.gpu.info(), &shaders));
        }
        if let Some(profile) = viewer.profiler.profile.as_ref().filter(|_| self.open.contains(&pass.name)) {
            nodes_of_pass(ui, profile.nodes.iter().filter(|node| node.pass == pass.name).collect());
        }
    }

    /// The pinned figure and the change from it, which is coloured if it is beyond noise.
    fn change(&self, ui: &Ui, line: &Line, name: &str, now: Timing) {
        let Some(pinned) = &self.pinned else { return };
        let Some(&before) = pinned.get(name).filter(|before| before.median_ms > 0.0) else {
            line.figure(ui, 0.0, "new", FIGURES, MUTED);
            return;
        };
        let color = now.change_from(before).map_or(MUTED, |change| if change > 0.0 { RED } else { GREEN });
        line.figure(ui, 62.0, &figure(before.median_ms), FIGURES, MUTED);
        line.figure(ui, 0.0, &format!("{:+.0}%", 100.0 * (now.median_ms / before.median_ms - 1.0)), FIGURES, color);
    }
}

/// The costliest are shown, in the order that they run.
fn nodes_of_pass(ui: &mut Ui, rows: Vec<&NodeCost>) {
    let mut by_cost: Vec<_> = (0..rows.len()).collect();
    by_cost.sort_by(|&a, &b| rows[b].median_ms.total_cmp(&rows[a].median_ms));
    let others = by_cost.split_off(MOST_NODES.min(rows.len()));
    by_cost.sort_unstable();
    let mut line = |label: &str, time: &str, limit: &str| {
        let line = Line::new(ui);
        line.name(ui, NAME_INDENT, line.figure(ui, 62.0, time, FIGURES, TEXT), label, SMALL, MUTED);
        line.figure(ui, 0.0, limit, SMALL, MUTED);
        line.response
    };
    for node in by_cost.into_iter().map(|index| rows[index]) {
        line(&node.label(), &node.time(), &node.limit.to_string()).on_hover_ui(|ui| explain(ui, node));
    }
    if !others.is_empty() {
        line(&format!("{} more", others.len()), &figure(total_ms(others.iter().map(|&index| rows[index]))), "");
    }
}

fn explain(ui: &mut Ui, node: &NodeCost) {
    ui.label(format!("{}: {} ms, of which barriers take {}", node.label(), node.time(), figure(node.wait_ms)));
    let nearest = node.nearest.map(|nearest| format!("at {nearest}"));
    for fact in nearest.into_iter().chain([node.work()]).filter(|fact| !fact.is_empty()) {
        ui.monospace(fact);
    }
    ui.label(node.advice());
    if node.estimated {
        ui.label(theme::small(nodes::ESTIMATES, MUTED));
    }
}

/// A line of small print under a pass's row.
fn subtitle(ui: &mut Ui, text: &str) -> Response {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), SUBTITLE_HEIGHT), Sense::hover());
    ui.painter().text(rect.left_top() + vec2(NAME_INDENT, -1.0), Align2::LEFT_TOP, text, SMALL, MUTED.into());
    response
}

fn list_shaders(ui: &mut Ui, info: &DeviceInfo, shaders: &[&ShaderReport]) {
    let rows: Vec<_> = shaders.iter().map(|&shader| (vec![shaders::file_names(shader)], shader)).collect();
    let table = figures::table(&["shader"], &rows).to_string();
    ui.add(egui::Label::new(RichText::new(table.trim_end()).font(FIGURES)).extend());
    if !info.shader_statistics {
        ui.label(theme::small(shaders::NO_STATISTICS, MUTED));
    }
}
