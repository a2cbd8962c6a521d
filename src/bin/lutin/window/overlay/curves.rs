//! The overlay's two plots: recent frames, and cost against count.

use egui::{Mesh, Rect, Sense, Ui, vec2};
use egui_plot::{GridInput, GridMark, HoverPosition, Line, Plot, Points};
use lutin::FrameReport;

use super::theme::{self, SMALL};
use crate::cost::{self, Timing};
use crate::palette::{self, BACKGROUND, MUTED, RULE};
use crate::units::{self, figure};
use crate::window::recent_frames::{self, RecentFrames};
use crate::window::sweep::{Sample, Sweep};

/// One stacked column a frame, as a single mesh: a thousand outlined bars would show up in their own plot.
pub fn recent_frames(ui: &mut Ui, recent_frames: &RecentFrames) {
    ui.add_space(6.0);
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), 64.0), Sense::hover());
    let total = |frame: &FrameReport| frame.passes.iter().filter_map(cost::duration).sum();
    // A single stall would flatten everything else, so the scale follows the 95th percentile.
    let Some(totals) = Timing::of(recent_frames.frames().iter().map(total)).filter(|totals| totals.p95_ms > 0.0) else {
        return;
    };
    let ceiling = round_up(totals.p95_ms * 1.25);
    let width = rect.width() / recent_frames::LENGTH as f32;
    let mut mesh = Mesh::default();
    for (age, frame) in recent_frames.frames().iter().rev().enumerate() {
        let (right, mut bottom) = (rect.right() - age as f32 * width, rect.bottom());
        for pass in &frame.passes {
            let share = cost::duration(pass).map_or(0.0, cost::milliseconds) / ceiling;
            let top = (bottom - share as f32 * rect.height()).max(rect.top());
            mesh.add_colored_rect(
                Rect::from_x_y_ranges(right - width..=right, top..=bottom),
                palette::pass(pass.name).into(),
            );
            bottom = top;
        }
    }
    let painter = ui.painter();
    painter.rect_filled(rect, 0, BACKGROUND);
    painter.add(mesh);
    // The columns can reach the label, so it has a background of its own.
    let label = painter.layout_no_wrap(format!("{ceiling} ms"), SMALL, MUTED.into());
    let margin = vec2(4.0, 1.0);
    painter.rect_filled(Rect::from_min_size(rect.min, label.size() + 2.0 * margin), 0, BACKGROUND);
    painter.galley(rect.min + margin, label, MUTED.into());
}

/// The next number with one significant digit, which keeps the scale from trembling.
fn round_up(value: f64) -> f64 {
    let unit = 10_f64.powf(value.log10().floor());
    crate::edit::round_for_file((value / unit).ceil() * unit)
}

/// Log-log: across is the count's power of two, and up is the time's power of ten.
pub fn sweep(ui: &mut Ui, sweep: &Sweep) {
    const PASSES: [&str; 3] = ["simulate", "sort", "draw"];
    let title = sweep.current().map_or("Sweep, ms".into(), |count| format!("Sweeping {}", units::count(count)));
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 12.0;
        ui.label(theme::small(title, MUTED));
        PASSES.into_iter().for_each(|name| drop(ui.label(theme::small(name, palette::pass(name)))));
    });
    let curves = PASSES.map(|name| {
        let point = |sample: &Sample| {
            let pass = sample.passes.iter().find(|pass| pass.name == name && pass.time.median_ms > 0.0)?;
            Some([(sample.particles as f64).log2(), pass.time.median_ms.log10()])
        };
        (name, sweep.samples.iter().filter_map(point).collect::<Vec<_>>())
    });
    let count = |power: f64| units::count(power.exp2().round() as u64);
    let plot = Plot::new("sweep").height(130.0).sense(Sense::hover()).allow_zoom(false).allow_scroll(false);
    plot.include_x(10.0)
        .include_x(14.0)
        .include_y(0.0)
        .set_margin_fraction(vec2(0.08, 0.12))
        .grid_color(RULE.into())
        .grid_fade(0.0)
        .x_grid_spacer(marks(2))
        .y_grid_spacer(marks(1))
        .x_axis_formatter(|mark, _| count(mark.value))
        .y_axis_formatter(|mark, _| crate::edit::round_for_file(10_f64.powf(mark.value)).to_string())
        .label_formatter(|hover| match hover {
            HoverPosition::NearDataPoint { plot_name, position, .. } => {
                Some(format!("{plot_name} at {}: {} ms", count(position.x), figure(10_f64.powf(position.y))))
            }
            HoverPosition::Elsewhere { .. } => None,
        })
        .show(ui, |plot| {
            for (name, points) in curves {
                plot.line(Line::new(name, points.clone()).color(palette::pass(name)).width(1.5));
                plot.points(Points::new(name, points).color(palette::pass(name)).radius(2.5));
            }
        });
}

/// A mark at each multiple of `step`. The step that they claim is large, or egui_plot would fade their labels.
fn marks(step: i32) -> impl Fn(GridInput) -> Vec<GridMark> {
    move |GridInput { bounds: (low, high), .. }| {
        let whole = (low.ceil().max(-64.0) as i32..=high.floor().min(64.0) as i32).filter(|value| value % step == 0);
        whole.map(|value| GridMark { value: value.into(), step_size: high - low }).collect()
    }
}
