//! The Profile page: what to try, each emitter's share, the roofline, and where synchronization, the CPU and memory go.

use egui::{Label, Rect, RichText, Ui, vec2};

use super::curves;
use super::rows::{Line, fact};
use super::theme::{self, BODY, FIGURES};
use crate::palette::{self, MUTED, TEXT};
use crate::profile::ceilings::StoredCeilings;
use crate::profile::memory::MemoryUse;
use crate::profile::nodes::{self, EmitterCost, NodeCost, total_ms};
use crate::profile::roofline::Roofline;
use crate::profile::tables;
use crate::units::{bytes, figure, percent};
use crate::window::profiler::Profile;
use crate::window::viewer::Viewer;

const MOST_EMITTERS: usize = 10;
const MOST_RESOURCES: usize = 16;
/// Where an emitter's bar starts, and how far from the right edge the longest ends.
const BAR_MARGINS: [f32; 2] = [84.0, 40.0];

pub fn show(ui: &mut Ui, viewer: &Viewer) {
    let Some(profile) = &viewer.profiler.profile else {
        theme::heading(ui, "Profile");
        let why =
            if viewer.gpu.info().timestamps { "Waiting for frames to time" } else { "This device has no timestamps" };
        ui.label(theme::small(why, MUTED));
        return;
    };
    let ceilings = viewer.profiler.ceilings.map(StoredCeilings::from);
    heaviest(ui, &profile.nodes);
    ui.spacing_mut().item_spacing.y = 0.0;
    section(ui, "Each emitter");
    emitters(ui, profile);
    if let Some(roofline) = ceilings.as_ref().and_then(|ceilings| Roofline::new(&profile.nodes, ceilings)) {
        section(ui, "Roofline");
        curves::roofline(ui, &roofline);
    }
    section(ui, "The frame");
    overheads(ui, profile);
    memory(ui, &profile.memory);
    if let Some(ceilings) = ceilings {
        section(ui, "This device's ceilings");
        ceilings.rows().iter().for_each(|(name, value)| drop(fact(ui, name, value, TEXT)));
    }
}

fn section(ui: &mut Ui, title: &str) {
    ui.add_space(5.0);
    theme::section(ui, title);
    ui.add_space(2.0);
}

fn heaviest(ui: &mut Ui, rows: &[NodeCost]) {
    theme::heading(ui, "What limits it");
    let Some(node) = rows.iter().max_by(|a, b| a.median_ms.total_cmp(&b.median_ms)) else { return };
    let what = node.headline(total_ms(rows));
    ui.add(Label::new(RichText::new(what).color(palette::pass(&node.pass))).truncate());
    // The text's height is fixed, so that the rest of the page stays still when it changes.
    ui.allocate_ui(vec2(ui.available_width(), 42.0), |ui| {
        ui.set_min_height(42.0);
        ui.label(theme::small(node.advice(), TEXT));
    });
}

fn emitters(ui: &mut Ui, Profile { nodes, memory, .. }: &Profile) {
    let (all, total) = (EmitterCost::of(nodes), total_ms(nodes));
    for emitter in all.iter().take(MOST_EMITTERS) {
        let line = Line::new(ui);
        let room = line.rect.shrink2(vec2(0.0, 3.0)).with_min_x(line.rect.left() + BAR_MARGINS[0]);
        line.name(ui, 0.0, room.left(), emitter.name(), BODY, TEXT);
        line.figure(ui, 0.0, &percent(emitter.median_ms() / total), FIGURES, TEXT);
        let mut left = room.left();
        for (pass, time) in emitter.by_pass() {
            let right =
                left + (room.width() - BAR_MARGINS[1]) * (time / all[0].median_ms().max(f64::MIN_POSITIVE)) as f32;
            ui.painter().rect_filled(Rect::from_x_y_ranges(left..=right, room.y_range()), 0, palette::pass(pass));
            left = right;
        }
        line.response.on_hover_ui(|ui| {
            let [used, reserved] = memory.of_emitter(emitter.emitter).map(bytes);
            ui.label(format!("{}: {} ms, and {used} used of {reserved}", emitter.name(), figure(emitter.median_ms())));
            emitter.by_pass().for_each(|(pass, time)| drop(ui.monospace(format!("{pass:<13}{:>7}", figure(time)))));
            if emitter.rows.iter().any(|row| row.estimated) {
                ui.label(theme::small(nodes::ESTIMATES, MUTED));
            }
        });
    }
    if let Some(others @ [_, ..]) = all.get(MOST_EMITTERS..) {
        let share = others.iter().map(EmitterCost::median_ms).sum::<f64>() / total;
        fact(ui, &format!("{} more", others.len()), &percent(share), TEXT);
    }
}

fn overheads(ui: &mut Ui, profile: &Profile) {
    if let Some(cost) = profile.synchronization {
        fact(ui, "barriers and semaphores", &percent(cost.share), TEXT).on_hover_text(cost.sentence());
    }
    if let Some(ratio) = profile.measuring_cost {
        fact(ui, "measuring in detail", &format!("{:+.0}%", 100.0 * (ratio - 1.0)), TEXT)
            .on_hover_text("What it adds to the GPU's time. Every seventh frame has no detail, to compare with.");
    }
    for (name, time) in profile.cpu.iter().flat_map(|cost| cost.rows()) {
        fact(ui, &format!("CPU, {name}"), &format!("{} ms", figure(time)), TEXT);
    }
}

fn memory(ui: &mut Ui, memory: &MemoryUse) {
    let [used, reserved] = memory.totals().map(bytes);
    fact(ui, "memory used", &format!("{used} of {reserved}"), TEXT).on_hover_ui(|ui| {
        ui.label(memory.sentence());
        let table = tables::resources(memory, MOST_RESOURCES).to_string();
        ui.add(Label::new(RichText::new(table.trim_end()).font(FIGURES)).extend());
    });
}
