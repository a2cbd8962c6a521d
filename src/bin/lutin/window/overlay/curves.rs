//! The overlay's log-log plots: cost against count, and the roofline.

use egui::{Sense, Ui, vec2};
use egui_plot::{GridInput, GridMark, HLine, HoverPosition, Line, LineStyle, Plot, Points};

use super::theme;
use crate::palette::{self, MUTED, RULE, TEXT};
use crate::profile::roofline::{Dot, Roofline};
use crate::units::{self, figure};
use crate::window::sweep::{self, Sample, Sweep};

/// The sweep shows so many powers of ten below its slowest frame. A pass that takes less is drawn at the bottom.
const DECADES: f64 = 4.0;

/// Across is the count's power of two, and up is the time's power of ten.
pub fn sweep(ui: &mut Ui, sweep: &Sweep) {
    let mut names = Vec::new();
    for pass in sweep.samples.iter().flat_map(|sample| &sample.passes) {
        names.extend((!names.contains(&pass.name.as_str())).then_some(pass.name.as_str()));
    }
    let floor = sweep.samples.iter().map(|sample| sample.frame_ms.log10()).fold(1.0, f64::max) - DECADES;
    let curve = |time_of: &dyn Fn(&Sample) -> Option<f64>| -> Vec<_> {
        let point = |it: &Sample| Some([(it.particles as f64).log2(), time_of(it)?.log10().max(floor)]);
        sweep.samples.iter().filter_map(point).collect()
    };
    let of_pass = |name| curve(&|sample| Some(sample.passes.iter().find(|pass| pass.name == name)?.time.median_ms));
    let mut curves: Vec<_> = names.into_iter().map(|name| (name, palette::pass(name), of_pass(name))).collect();
    curves.push(("frame", TEXT, curve(&|sample| Some(sample.frame_ms))));

    let count = |power: f64| units::count(power.exp2().round() as u64);
    logarithmic("sweep", 190.0)
        .include_x(10.0)
        .include_x(14.0)
        .include_y(0.0)
        .x_grid_spacer(marks(2))
        .x_axis_formatter(|mark, _| count(mark.value))
        .label_formatter(|hover| match hover {
            HoverPosition::NearDataPoint { plot_name, position, .. } => {
                Some(format!("{plot_name} at {}: {} ms", count(position.x), figure(10_f64.powf(position.y))))
            }
            HoverPosition::Elsewhere { .. } => None,
        })
        .show(ui, |plot| {
            for rate in sweep::RATES {
                let line = HLine::new(format!("{rate} fps"), (1000.0 / f64::from(rate)).log10());
                plot.hline(line.color(MUTED).style(LineStyle::dashed_loose()).allow_hover(false));
            }
            for (name, color, points) in &curves {
                plot.line(Line::new(*name, points.clone()).color(*color).width(1.5));
                plot.points(Points::new(*name, points.clone()).color(*color).radius(2.5));
            }
        });
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = vec2(9.0, 0.0);
        curves.iter().for_each(|(name, color, _)| drop(ui.label(theme::small(*name, *color))));
    });
    sweep::RATES.into_iter().filter_map(|rate| sweep.loss_of(rate)).for_each(|sentence| drop(ui.label(sentence)));
}

pub fn roofline(ui: &mut Ui, Roofline { roof, dots }: &Roofline) {
    let place = |point: [f64; 2]| point.map(f64::log10);
    logarithmic("roofline", 120.0)
        .x_grid_spacer(marks(1))
        .x_axis_formatter(power_of_ten)
        .label_formatter(|hover| match hover {
            HoverPosition::NearDataPoint { plot_name, .. } => Some((*plot_name).to_owned()),
            HoverPosition::Elsewhere { .. } => None,
        })
        .show(ui, |plot| {
            plot.line(
                Line::new("the ceilings of memory and arithmetic", roof.map(place).to_vec()).color(TEXT).width(1.5),
            );
            for Dot { row, point, radius } in dots {
                let dot = Points::new(format!("{}: {}", row.label(), row.limit), vec![place(*point)]);
                plot.points(dot.color(palette::pass(&row.pass)).radius(0.7 * *radius as f32));
            }
        });
    ui.label(theme::small("Up: G operations a second. Across: operations a byte", MUTED));
}

/// A plot that stands still, with powers of ten going up.
fn logarithmic<'a>(name: &str, height: f32) -> Plot<'a> {
    let plot = Plot::new(name).height(height).sense(Sense::hover()).allow_zoom(false).allow_scroll(false);
    let plot = plot.set_margin_fraction(vec2(0.08, 0.1)).grid_color(RULE.into()).grid_fade(0.0);
    plot.y_grid_spacer(marks(1)).y_axis_formatter(power_of_ten)
}

fn power_of_ten(mark: GridMark, _: &std::ops::RangeInclusive<f64>) -> String {
    crate::edit::round_for_file(10_f64.powf(mark.value)).to_string()
}

/// A mark at each multiple of `step`. The step that they claim is large, or egui_plot would fade their labels.
fn marks(step: i32) -> impl Fn(GridInput) -> Vec<GridMark> {
    move |GridInput { bounds: (low, high), .. }| {
        let whole = (low.ceil().max(-64.0) as i32..=high.floor().min(64.0) as i32).filter(|value| value % step == 0);
        whole.map(|value| GridMark { value: value.into(), step_size: high - low }).collect()
    }
}
