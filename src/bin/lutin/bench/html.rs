//! The benchmark as one page that needs no script and no network.

use std::collections::BTreeSet;
use std::fmt::{self, Display};

use super::baseline::Comparison;
use super::plot::{Plot, Point, Series};
use super::record::{Report, Row, size_suffix};
use super::{detail, fastest, tables};
use crate::cost::{PassCost, Timing};
use crate::markup::Escaped;
use crate::palette::{self, AMBER, BACKGROUND, BLUE, GREEN, MUTED, PANEL, RED, RULE, Rgb, TEXT, VIOLET};
use crate::units::{self, figure};

const METHOD: &str = "A frame is one step and one draw at a steady population, shown halfway between two steps. Each \
    is submitted before the last has finished, so the GPU never idles, and the wall clock runs from one finish to the \
    next. Passes are timed by GPU timestamps. Dots are medians, and whiskers reach the 95th percentile. The copy \
    kernel is the baseline: a plain compute shader that copies 32 bytes a particle, timed in the same run. Bytes moved \
    are the least that a pass must read and write, worked out from the counts.";

pub fn page(report: &Report, comparison: Option<&Comparison>) -> impl Display {
    fmt::from_fn(move |out| {
        let (effect, style) = (Escaped(report.effect()), include_str!("report.css"));
        write!(
            out,
            r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{effect}: Lutin benchmark</title>
<style>
:root {{ --background: {BACKGROUND}; --panel: {PANEL}; --rule: {RULE}; --muted: {MUTED}; --text: {TEXT};
  --accent: {GREEN}; --warning: {AMBER}; }}
{style}</style>
<header><p class="brand">Lutin {} benchmark</p><h1>{effect}</h1><p>{}<br>{}</p></header>
"#,
            report.lutin,
            Escaped(&report.device),
            Escaped(&report.conditions)
        )?;
        report.caveats().try_for_each(|caveat| writeln!(out, r#"<p class="caveat">{caveat}</p>"#))?;
        headline(out, report)?;
        if let Some(Comparison { verdict, changes, .. }) = comparison {
            writeln!(out, "<h2>Against the baseline</h2><p>{}</p>", Escaped(verdict))?;
            if !changes.is_empty() {
                writeln!(out, "{}", changes.html())?;
            }
        }
        if let Some((title, table)) = tables::against(report) {
            writeln!(out, "<h2>{}</h2>{}", Escaped(&title), table.html())?;
        }
        report.results.iter().try_for_each(|row| detail::write_html(out, row))?;
        writeln!(out, r#"<h2>Cost against count</h2><div class="plots">"#)?;
        plots(report).iter().try_for_each(|plot| writeln!(out, "{plot}"))?;
        writeln!(out, "</div><h2>Where the frame goes</h2>")?;
        shares(out, report)?;
        if let Some(table) = tables::queues(report) {
            writeln!(out, "<h2>{}</h2>{}", tables::QUEUES_TITLE, table.html())?;
        }
        writeln!(out, "<h2>Runs</h2>{}", tables::runs(report).html())?;
        report.measured_paths().try_for_each(|sentence| writeln!(out, "<p>{}</p>", Escaped(sentence)))?;
        writeln!(out, "<h2>Passes</h2>{}", tables::passes(report).html())?;
        writeln!(out, "<h2>Method</h2><p>{METHOD}</p>")?;
        match fastest::table(report) {
            Some(table) => writeln!(out, "<h2>{}</h2>{}</html>", fastest::TITLE, table.html()),
            None => writeln!(out, "<h2>{}</h2><p>{}</p></html>", fastest::TITLE, fastest::NO_COMPARISON),
        }
    })
}

/// The leading figures, from the fastest path at the largest count.
fn headline(out: &mut fmt::Formatter, report: &Report) -> fmt::Result {
    let order = |a: &&Row, b: &&Row| a.particles.cmp(&b.particles).then(b.wall.median_ms.total_cmp(&a.wall.median_ms));
    let Some(row) = report.results.iter().max_by(order) else { return Ok(()) };
    let count = units::count(row.particles);
    let mut cards = vec![(
        figure(row.wall.median_ms),
        "ms",
        format!("a frame of {count}, by {}", row.draw.clone() + &size_suffix(row.sprite_size)),
    )];
    if let Some(simulate) = row.pass("simulate") {
        cards.extend(simulate.ns_per_particle.map(|time| (figure(time), "ns", "to simulate a particle".into())));
        cards.push((figure(simulate.time.median_ms / row.copy_ms), "×", "the copy kernel, to simulate".into()));
    }
    cards.push((figure(row.gpu_bytes as f64 / f64::from(1 << 20)), "MiB", format!("of GPU memory at {count}")));
    write!(out, r#"<div class="cards">"#)?;
    for (value, unit, meaning) in cards {
        write!(out, "<p><b>{value} <small>{unit}</small></b>{meaning}</p>")?;
    }
    writeln!(out, "</div>")
}

/// Finds a row's value for a series, and the top of its whisker.
type Pick<'a> = &'a dyn Fn(&Row) -> Option<[f64; 2]>;

fn spread(time: Timing) -> [f64; 2] {
    [time.median_ms, time.p95_ms]
}

fn plots(report: &Report) -> Vec<Plot> {
    let sizes: BTreeSet<_> = report.results.iter().map(|row| row.sprite_size).collect();
    let of_size = |size| report.results.iter().filter(|row| row.sprite_size == size).collect::<Vec<_>>();
    sizes.into_iter().flat_map(|size| plots_of(&of_size(size), &size_suffix(size))).collect()
}

/// `all` are the rows of one sprite size, which `suffix` names.
fn plots_of(all: &[&Row], suffix: &str) -> Vec<Plot> {
    // Every count has one row for each path, in the same order.
    let first = all.iter().take_while(|row| row.particles == all[0].particles);
    let of_path = |path| all.iter().copied().filter(|row| row.requested_draw() == path).collect();
    let mut paths: Vec<(&str, Vec<&Row>)> =
        first.map(|row| (row.requested_draw(), of_path(row.requested_draw()))).collect();
    // Where a path left its sprites to another, its point would only repeat that one's.
    if all.iter().any(|row| row.drew_as_requested()) {
        paths.iter_mut().for_each(|(_, rows)| rows.retain(|row| row.drew_as_requested()));
        paths.retain(|(_, rows)| !rows.is_empty());
    } else {
        paths.iter_mut().for_each(|(name, rows)| *name = &rows[0].draw);
    }

    let against = |title: &str, pick: Pick| {
        let colored = paths.iter().zip([BLUE, GREEN, AMBER, RED, VIOLET, TEXT, MUTED]);
        let series = colored.map(|((path, rows), color)| series(path, color, rows, pick)).collect();
        Plot { title: format!("{title}{suffix}"), unit: "ms", series }
    };
    let mut plots = Vec::new();
    if paths.len() > 1 {
        plots.push(against("Whole frame, by draw path", &|row| Some(spread(row.wall))));
        plots.push(against("Draw pass, by draw path", &|row| Some(spread(row.pass("draw")?.time))));
    }
    for (path, rows) in &paths {
        let mut all = vec![series("wall clock", TEXT, rows, &|row| Some(spread(row.wall)))];
        all.extend(by_pass(rows, |pass| Some(spread(pass.time)), &|row| Some([row.copy_ms; 2])));
        plots.push(Plot { title: format!("Each pass, {path}{suffix}"), unit: "ms", series: all });
    }
    if let [(_, rows)] = &paths[..] {
        let copy = |row: &Row| Some([row.copy_ms * 1e6 / row.particles as f64; 2]);
        let series = by_pass(rows, |pass| Some([pass.ns_per_particle?; 2]), &copy);
        plots.push(Plot { title: format!("Each pass, per particle{suffix}"), unit: "ns", series });
    }
    plots
}

/// A series for each pass that has a value, then one for the copy kernel.
fn by_pass(rows: &[&Row], value: fn(&PassCost) -> Option<[f64; 2]>, copy: Pick) -> Vec<Series> {
    let mut all: Vec<Series> = Vec::new();
    for pass in rows.iter().flat_map(|row| &row.passes) {
        if value(pass).is_some() && all.iter().all(|series| series.name != pass.label()) {
            all.push(series(&pass.label(), palette::pass(&pass.name), rows, &|row| value(row.pass(&pass.name)?)));
        }
    }
    all.push(Series { dashed: true, ..series("copy kernel", MUTED, rows, copy) });
    all
}

fn series(name: &str, color: Rgb, rows: &[&Row], pick: Pick) -> Series {
    let point = |row: &&Row| pick(row).map(|[median, p95]| Point { particles: row.particles, median, p95 });
    Series { name: name.into(), color, dashed: false, points: rows.iter().filter_map(point).collect() }
}

/// One bar for each run, split by pass.
fn shares(out: &mut fmt::Formatter, report: &Report) -> fmt::Result {
    writeln!(out, r#"<div class="shares">"#)?;
    for row in &report.results {
        let total: f64 = row.passes.iter().map(|pass| pass.time.median_ms).sum();
        write!(
            out,
            r#"<span>{} <small>{}</small></span><div class="bar">"#,
            units::count(row.particles),
            Escaped(&row.path())
        )?;
        for pass in &row.passes {
            let (name, color, share) = (pass.label(), palette::pass(&pass.name), 100.0 * pass.time.median_ms / total);
            let text = if share > 9.0 { &name } else { "" };
            write!(out, r#"<i style="flex:{share:.2};background:{color}" title="{name}: {share:.1}%">{text}</i>"#)?;
        }
        writeln!(out, r#"</div><span class="number">{} ms</span>"#, figure(total))?;
    }
    writeln!(out, "</div>")
}
