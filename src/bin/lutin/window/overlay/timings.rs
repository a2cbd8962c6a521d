//! The device, the counts, and the table of what each pass costs.

use egui::{Align, Align2, FontId, Layout, Response, RichText, Sense, Ui, pos2, vec2};
use lutin::{DeviceInfo, DeviceKind, FrameReport, ShaderReport};

use super::theme::{self, BODY, FIGURES, SMALL};
use crate::measured_paths::MeasuredPaths;
use crate::palette::{self, AMBER, GREEN, MUTED, RULE, Rgb, TEXT};
use crate::shaders::{self, figures};
use crate::units::{self, figure, grouped};
use crate::window::{recent_frames, viewer::Viewer};
use crate::{console, cost, device};

const ROW_HEIGHT: f32 = 16.0;
const SUBTITLE_HEIGHT: f32 = 13.0;
/// The room for a pass's coloured dot.
const NAME_INDENT: f32 = 13.0;
/// The right edge of each column of figures, back from the panel's.
const COLUMNS: [f32; 4] = [147.0, 105.0, 62.0, 0.0];

pub fn show(ui: &mut Ui, viewer: &Viewer) {
    describe_device(ui, viewer.gpu.info());
    let Some(latest) = viewer.recent_frames.latest() else { return };
    ui.add_space(6.0);
    ui.spacing_mut().item_spacing.y = 0.0;
    facts(ui, viewer, latest);
    ui.add_space(8.0);
    row(ui, None, &["pass, in ms", "median", "p95", "ns each", "moved"], [SMALL, SMALL], MUTED).on_hover_text(
        "Milliseconds over recent frames, nanoseconds a particle (and a step, for simulate), \
         and the least bytes that the pass must read and write.",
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
        let mut rows = row(ui, Some(palette::pass(&pass.name)), &recent_frames::cells(&pass), [BODY, FIGURES], TEXT);
        let shaders = viewer.recent_frames.shaders_of(&pass.name);
        if let Some(summary) = figures::summary(&shaders) {
            rows |= subtitle(ui, &summary);
        }
        if !shaders.is_empty() {
            rows.on_hover_ui(|ui| list_shaders(ui, viewer.gpu.info(), &shaders));
        }
    }
    rule(ui);
    for (name, time) in viewer.recent_frames.totals() {
        row(ui, None, &[name.into(), figure(time.median_ms), figure(time.p95_ms)], [BODY, FIGURES], TEXT);
    }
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

pub fn title(ui: &mut Ui, viewer: &Viewer) {
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if let Some(latency) = viewer.recent_frames.latency().filter(|_| !viewer.paused) {
                ui.colored_label(MUTED, format!("{:.0} ms latency", latency.median_ms)).on_hover_text(
                    "From reading the input until the GPU has finished the frame. The display adds more.",
                );
            }
            let rate = viewer.recent_frames.interval().map(|time| 1000.0 / time.median_ms);
            let pace = rate.map(|rate| if rate < 9.95 { format!("{rate:.1} fps") } else { format!("{rate:.0} fps") });
            let (pace, color) =
                if viewer.paused { ("paused".into(), AMBER) } else { (pace.unwrap_or_default(), GREEN) };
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
    if let Some(fragments) = latest.fragments {
        fact(ui, "sprite fragments", &grouped(fragments), TEXT);
    }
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

fn fact(ui: &mut Ui, name: &str, value: &str, color: Rgb) -> Response {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::hover());
    ui.painter().text(rect.left_center(), Align2::LEFT_CENTER, name, BODY, MUTED.into());
    ui.painter().text(rect.right_center(), Align2::RIGHT_CENTER, value, FIGURES, color.into());
    response
}

/// Painted at fixed columns, so that nothing shifts as the figures change.
fn row(ui: &mut Ui, dot: Option<Rgb>, cells: &[impl ToString], [name, figures]: [FontId; 2], color: Rgb) -> Response {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::hover());
    let (painter, y) = (ui.painter(), rect.center().y);
    if let Some(dot) = dot {
        painter.circle_filled(pos2(rect.left() + 4.0, y), 3.5, dot);
    }
    let indent = if dot.is_some() { NAME_INDENT } else { 0.0 };
    painter.text(pos2(rect.left() + indent, y), Align2::LEFT_CENTER, cells[0].to_string(), name, color.into());
    for (cell, inset) in cells[1..].iter().zip(COLUMNS) {
        painter.text(
            pos2(rect.right() - inset, y),
            Align2::RIGHT_CENTER,
            cell.to_string(),
            figures.clone(),
            color.into(),
        );
    }
    response
}

fn rule(ui: &mut Ui) {
    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), 7.0));
    ui.painter().hline(rect.x_range(), rect.center().y, (1.0, RULE));
}
