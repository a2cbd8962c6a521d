//! Log-log plots as SVG: cost against particle count, and the roofline.

use std::fmt::{self, Display};

use crate::markup::Escaped;
use crate::palette::{self, Rgb};
use crate::profile::roofline::{Dot, Roofline};
use crate::units;

const WIDTH: f64 = 520.0;
const HEIGHT: f64 = 320.0;
const LEFT: f64 = 52.0;
const RIGHT: f64 = WIDTH - 16.0;
const TOP: f64 = 12.0;
const BOTTOM: f64 = HEIGHT - 44.0;

pub struct Plot {
    pub title: String,
    pub unit: &'static str,
    pub series: Vec<Series>,
}

pub struct Series {
    pub name: String,
    pub color: Rgb,
    pub dashed: bool,
    pub points: Vec<Point>,
}

#[derive(Clone, Copy)]
pub struct Point {
    pub particles: u64,
    pub median: f64,
    pub p95: f64,
}

/// Maps a range of values onto a range of pixels by their logarithms.
struct Axis {
    logs: [f64; 2],
    pixels: [f64; 2],
}

impl Axis {
    fn around(values: impl Iterator<Item = f64>, pixels: [f64; 2]) -> Self {
        let logs = values.map(f64::log10);
        let (low, high) = logs.fold((f64::MAX, f64::MIN), |(low, high), log| (low.min(log), high.max(log)));
        // At least half a decade, so that there is always a tick.
        let margin = ((high - low) * 0.06).max((0.5 - (high - low)) / 2.0);
        Self { logs: if low <= high { [low - margin, high + margin] } else { [0.0, 1.0] }, pixels }
    }

    fn place(&self, value: f64) -> f64 {
        let ([low, high], [from, to]) = (self.logs, self.pixels);
        from + (to - from) * (value.log10() - low) / (high - low)
    }

    /// Each decade, with 2 and 5 between when there is room.
    fn ticks(&self) -> impl Iterator<Item = f64> {
        let [low, high] = self.logs;
        let steps: &[u8] = if high - low > 3.0 { &[1] } else { &[1, 2, 5] };
        let ticks = (low.floor() as i32..=high.ceil() as i32)
            .flat_map(move |power| steps.iter().filter_map(move |step| format!("{step}e{power}").parse().ok()));
        ticks.filter(move |tick: &f64| (low..=high).contains(&tick.log10()))
    }
}

impl Series {
    /// A logarithmic axis has no place for a pass that took no measurable time.
    fn visible(&self) -> impl Iterator<Item = &Point> {
        self.points.iter().filter(|point| point.median > 0.0 && point.p95.is_finite())
    }

    fn draw(&self, out: &mut fmt::Formatter, x: &Axis, y: &Axis, unit: &str) -> fmt::Result {
        let Self { name, color, dashed, .. } = self;
        let place = |point: &Point| (x.place(point.particles as f64), y.place(point.median));
        let line: String = self.visible().map(place).map(|(x, y)| format!("{x:.1},{y:.1} ")).collect();
        let dashes = if *dashed { r#" stroke-dasharray="5 5""# } else { "" };
        writeln!(out, r#"<g stroke="{color}" fill="{color}">"#)?;
        writeln!(out, r#"<polyline points="{}" fill="none" stroke-width="2"{dashes}/>"#, line.trim_end())?;
        for point in self.visible() {
            let ((x, median), p95) = (place(point), y.place(point.p95));
            let (count, value) = (units::count(point.particles), units::figure(point.median));
            if point.p95 > point.median {
                write!(out, r#"<path d="M{x:.1} {median:.1}V{p95:.1}m-3 0h6" opacity=".6"/>"#)?;
            }
            write!(out, r#"<circle cx="{x:.1}" cy="{median:.1}" r="3">"#)?;
            writeln!(out, "<title>{} at {count}: {value} {unit}</title></circle>", Escaped(name))?;
        }
        writeln!(out, "</g>")
    }
}

impl Display for Plot {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { title, unit, series } = self;
        let points = || series.iter().flat_map(Series::visible);
        let x = Axis::around(points().map(|point| point.particles as f64), [LEFT, RIGHT]);
        let y = Axis::around(points().flat_map(|point| [point.median, point.p95]), [BOTTOM, TOP]);
        begin_figure(out, title, unit, &y)?;
        let mut counts: Vec<_> = points().map(|point| point.particles).collect();
        counts.sort_unstable();
        // Labels that would overlap are left out.
        counts.dedup_by(|next, kept| x.place(*next as f64) - x.place(*kept as f64) < 44.0);
        across(out, counts.into_iter().map(|count| (x.place(count as f64), units::count(count))), "particles")?;
        series.iter().try_for_each(|series| series.draw(out, &x, &y, unit))?;
        write!(out, r#"</svg><p class="legend">"#)?;
        for Series { name, color, dashed, .. } in series {
            let line = if *dashed { "dashed" } else { "solid" };
            write!(out, r#"<span><i style="border-top:3px {line} {color}"></i>{}</span>"#, Escaped(name))?;
        }
        write!(out, "</p></figure>")
    }
}

/// Opens a figure and its SVG, and draws the lines of `y`.
fn begin_figure(out: &mut fmt::Formatter, title: &str, unit: &str, y: &Axis) -> fmt::Result {
    let title = Escaped(title);
    writeln!(out, "<figure><figcaption>{title} <small>{unit}</small></figcaption>")?;
    writeln!(out, r#"<svg viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="{title}">"#)?;
    for tick in y.ticks() {
        let y = y.place(tick);
        write!(out, r#"<path d="M{LEFT} {y:.1}H{RIGHT}" stroke="{}"/>"#, palette::RULE)?;
        writeln!(out, r#"<text x="{}" y="{y:.1}" dy="4" text-anchor="end">{tick}</text>"#, LEFT - 8.0)?;
    }
    Ok(())
}

/// The horizontal axis. Each of `ticks` is a place and its label.
fn across(out: &mut fmt::Formatter, ticks: impl Iterator<Item = (f64, String)>, name: &str) -> fmt::Result {
    for (x, label) in ticks {
        write!(out, r#"<path d="M{x:.1} {TOP}V{BOTTOM}" stroke="{}"/>"#, palette::RULE)?;
        writeln!(out, r#"<text x="{x:.1}" y="{}" text-anchor="middle">{label}</text>"#, BOTTOM + 18.0)?;
    }
    let (middle, foot) = ((LEFT + RIGHT) / 2.0, HEIGHT - 6.0);
    writeln!(out, r#"<text x="{middle}" y="{foot}" text-anchor="middle">{name}</text>"#)
}

pub fn roofline(out: &mut fmt::Formatter, Roofline { roof, dots }: &Roofline) -> fmt::Result {
    let points = || roof.iter().chain(dots.iter().map(|dot| &dot.point));
    let x = Axis::around(points().map(|point| point[0]), [LEFT, RIGHT]);
    let y = Axis::around(points().map(|point| point[1]).chain([1.3 * roof[1][1]]), [BOTTOM, TOP]);
    let place = |[across, up]: [f64; 2]| (x.place(across), y.place(up));
    begin_figure(out, "Roofline", "billions of operations a second", &y)?;
    across(out, x.ticks().map(|tick| (x.place(tick), tick.to_string())), "operations for each byte")?;

    let [start, ridge, end] = roof.map(place);
    let line = [start, ridge, end].map(|(x, y)| format!("{x:.1},{y:.1}")).join(" ");
    writeln!(out, r#"<polyline points="{line}" fill="none" stroke="{}" stroke-width="2"/>"#, palette::TEXT)?;
    let (slope_x, slope_y) = (f64::midpoint(start.0, ridge.0) - 8.0, f64::midpoint(start.1, ridge.1) - 6.0);
    writeln!(out, r#"<text x="{slope_x:.1}" y="{slope_y:.1}" text-anchor="end">memory</text>"#)?;
    writeln!(out, r#"<text x="{:.1}" y="{:.1}" text-anchor="end">arithmetic</text>"#, end.0, end.1 - 7.0)?;
    for Dot { row, point, radius } in dots {
        let ((x, y), color) = (place(*point), palette::pass(&row.pass));
        write!(out, r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" fill="{color}" opacity=".85">"#)?;
        writeln!(out, "<title>{}: {} ms, {}</title></circle>", Escaped(&row.label()), row.time(), row.limit)?;
    }
    if let Some(Dot { row, point, radius }) = dots.iter().max_by(|a, b| a.radius.total_cmp(&b.radius)) {
        let (x, y) = place(*point);
        let (x, anchor) = if x > WIDTH / 2.0 { (x - radius - 5.0, "end") } else { (x + radius + 5.0, "start") };
        writeln!(out, r#"<text x="{x:.1}" y="{y:.1}" dy="4" text-anchor="{anchor}">{}</text>"#, Escaped(&row.label()))?;
    }
    writeln!(
        out,
        r#"</svg><p class="legend">A larger dot takes more of the frame. One far below the line has another limit.</p></figure>"#
    )
}
