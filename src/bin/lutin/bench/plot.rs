//! A log-log line plot of cost against particle count, as SVG.

use std::fmt::{self, Display};

use crate::markup::Escaped;
use crate::palette::{self, Rgb};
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
        let (title, rule) = (Escaped(title), palette::RULE);
        let points = || series.iter().flat_map(Series::visible);
        let x = Axis::around(points().map(|point| point.particles as f64), [LEFT, RIGHT]);
        let y = Axis::around(points().flat_map(|point| [point.median, point.p95]), [BOTTOM, TOP]);
        writeln!(out, "<figure><figcaption>{title} <small>{unit}</small></figcaption>")?;
        writeln!(out, r#"<svg viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="{title}">"#)?;
        for tick in y.ticks() {
            let y = y.place(tick);
            write!(out, r#"<path d="M{LEFT} {y:.1}H{RIGHT}" stroke="{rule}"/>"#)?;
            writeln!(out, r#"<text x="{}" y="{y:.1}" dy="4" text-anchor="end">{tick}</text>"#, LEFT - 8.0)?;
        }
        let mut counts: Vec<_> = points().map(|point| point.particles).collect();
        counts.sort_unstable();
        // Labels that would overlap are left out.
        counts.dedup_by(|next, kept| x.place(*next as f64) - x.place(*kept as f64) < 44.0);
        for count in counts {
            let (x, label) = (x.place(count as f64), units::count(count));
            write!(out, r#"<path d="M{x:.1} {TOP}V{BOTTOM}" stroke="{rule}"/>"#)?;
            writeln!(out, r#"<text x="{x:.1}" y="{}" text-anchor="middle">{label}</text>"#, BOTTOM + 18.0)?;
        }
        let (middle, foot) = ((LEFT + RIGHT) / 2.0, HEIGHT - 6.0);
        writeln!(out, r#"<text x="{middle}" y="{foot}" text-anchor="middle">particles</text>"#)?;
        series.iter().try_for_each(|series| series.draw(out, &x, &y, unit))?;
        write!(out, r#"</svg><p class="legend">"#)?;
        for Series { name, color, dashed, .. } in series {
            let line = if *dashed { "dashed" } else { "solid" };
            write!(out, r#"<span><i style="border-top:3px {line} {color}"></i>{}</span>"#, Escaped(name))?;
        }
        write!(out, "</p></figure>")
    }
}
