//! The device, the counts, and the totals around the table of passes.

use egui::{Align, Layout, RichText, Ui};
use lutin::{DeviceInfo, DeviceKind, FrameReport};

use super::pass_table::PassTable;
use super::rows::fact;
use super::theme;
use crate::measured_paths::MeasuredPaths;
use crate::palette::{AMBER, GREEN, MUTED, TEXT};
use crate::units::{self, grouped};
use crate::window::viewer::Viewer;
use crate::{console, cost, device};

pub fn show(ui: &mut Ui, viewer: &Viewer, table: &mut PassTable) {
    describe_device(ui, viewer.gpu.info());
    let Some(latest) = viewer.recent_frames.latest() else { return };
    ui.add_space(6.0);
    ui.spacing_mut().item_spacing.y = 0.0;
    facts(ui, viewer, latest);
    ui.add_space(8.0);
    table.show(ui, viewer);
    second_queue(ui, viewer);
    ui.spacing_mut().item_spacing.y = 4.0;
    if let Some(warning) = viewer.shared_time_warning() {
        ui.label(theme::small(warning, AMBER));
    }
}

/// What the second queue gains, as far as that has been measured, or why there is none.
fn second_queue(ui: &mut Ui, viewer: &Viewer) {
    if let Some(notice) = device::one_queue_notice(viewer.show.world.one_queue_reason()) {
        ui.label(theme::small(notice, AMBER));
    } else if let Some((before, now)) = viewer.recent_frames.across_queue_change() {
        let gain = if viewer.has_one_queue() { cost::gain(now, before) } else { cost::gain(before, now) };
        fact(ui, "two queues against one", &gain, TEXT)
            .on_hover_text("The wall clock before and after you switched. With vsync on, the display sets both.");
    } else if !viewer.has_one_queue() {
        ui.label(theme::small("Switch queues in Controls to measure the gain", MUTED));
    }
}

pub fn title(ui: &mut Ui, viewer: &Viewer) {
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if let Some(latency) = viewer.recent_frames.latency().filter(|_| !viewer.timeline.is_paused) {
                ui.colored_label(MUTED, format!("{:.0} ms latency", latency.median_ms)).on_hover_text(
                    "From reading the input until the GPU has finished the frame. The display adds more.",
                );
            }
            let rate = viewer.recent_frames.interval().map(|time| 1000.0 / time.median_ms);
            let pace = rate.map(|rate| if rate < 9.95 { format!("{rate:.1} fps") } else { format!("{rate:.0} fps") });
            let (pace, color) =
                if viewer.timeline.is_paused { ("paused".into(), AMBER) } else { (pace.unwrap_or_default(), GREEN) };
            ui.colored_label(color, pace);
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                let name = RichText::new(console::one_line(viewer.show.effect().name())).size(21.0).strong();
                ui.add(egui::Label::new(name).truncate());
            });
        });
    });
}

fn describe_device(ui: &mut Ui, info: &DeviceInfo) {
    ui.spacing_mut().item_spacing.y = 1.0;
    ui.label(theme::small(&info.name, MUTED)).on_hover_text(format!("{}, Vulkan {}", info.driver, info.vulkan));
    if info.kind == DeviceKind::Cpu {
        let label = ui.label(theme::small("Software driver: these are not a real GPU's timings", AMBER));
        label.on_hover_text(format!("This is {}.", device::SOFTWARE_WARNING));
    }
    let missing = device::missing(info);
    if !missing.is_empty() {
        ui.label(theme::small(format!("Off here: {}", missing.join(", ")), AMBER));
    }
}

fn facts(ui: &mut Ui, viewer: &Viewer, latest: &FrameReport) {
    let all = latest.rasterized + latest.splatted + latest.tiled;
    let is_partial = |&(sprites, _): &(u64, &str)| sprites > 0 && sprites < all;
    let path = match [(latest.tiled, "tiled"), (latest.splatted, "splatted")].into_iter().find(is_partial) {
        Some((sprites, how)) => format!("{} ({}% {how})", latest.draw, 100 * sprites / all),
        None => latest.draw.to_string(),
    };
    fact(ui, "alive", &grouped(latest.alive()), TEXT).on_hover_ui(|ui| {
        for emitter in &latest.emitters {
            let [alive, capacity, dropped] =
                [emitter.alive, emitter.capacity, emitter.dropped].map(|n| grouped(n.into()));
            ui.label(format!("{}: {alive} of {capacity}, {dropped} births dropped", emitter.name));
        }
    });
    if latest.instances > 0 {
        fact(ui, "instances", &grouped(latest.instances.into()), TEXT);
    }
    fact(ui, "births dropped", &grouped(latest.dropped()), if latest.dropped() > 0 { AMBER } else { TEXT });
    if latest.failed() > 0 {
        fact(ui, "killed by NaN or infinity", &grouped(latest.failed()), AMBER);
    }
    let measured = MeasuredPaths::of(&viewer.show);
    if viewer.is_timing_paths {
        fact(ui, "drawn by", &format!("{path}, timing others"), AMBER);
    } else if measured.is_empty() {
        fact(ui, "drawn by", &path, TEXT);
    } else {
        fact(ui, "drawn by", &format!("{path}, as timed"), TEXT).on_hover_text(measured.to_string());
    }
    fact(ui, "sprite fragments", &latest.fragments.map_or_else(|| "not counted".into(), grouped), TEXT)
        .on_hover_text("Only a rasterizer has fragments. The compute and tiled paths have none to count.");
    fact(ui, "GPU memory", &units::bytes(viewer.gpu.memory_bytes()), TEXT);
    let commands = format!("{}, {}, {}", latest.dispatches, latest.draws, latest.barriers());
    fact(ui, "dispatches, draws, barriers", &commands, TEXT);
    let slowdown = viewer.recent_frames.slowdown();
    let steps = format!("{:.1}", viewer.recent_frames.steps());
    fact(ui, "steps in a frame", &steps, if slowdown.is_some() { AMBER } else { TEXT });
    if let Some(slowdown) = slowdown {
        ui.label(theme::small(slowdown, AMBER));
    }
}
