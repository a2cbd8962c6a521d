//! The benchmark as one page that needs no script and no network.

use std::fmt::{self, Display};

use super::baseline::Comparison;
use super::plot::{Plot, Point, Series};
use super::record::{Report, Row};
use super::tables;
use crate::cost::Timing;
use crate::markup::Escaped;
use crate::palette::{self, AMBER, BACKGROUND, BLUE, GREEN, MUTED, PANEL, RED, RULE, Rgb, TEXT, VIOLET};
use crate::units::{self, figure};

const METHOD: &str = "A frame is one step and one draw at a steady population, waited for before the next begins. \
    Passes are timed by GPU timestamps. Dots are medians, and whiskers reach the 95th percentile. The copy kernel is \
    the yardstick: a plain compute shader that copies 32 bytes a particle, timed in the same run. Bytes moved are the \
    least that a pass must read and write, worked out from the counts.";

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
            report.conditions
        )?;
        report.device.caveats().try_for_each(|caveat| writeln!(out, r#"<p class="caveat">{caveat}</p>"#))?;
        headline(out, report)?;
        if let Some(Comparison { verdict, changes }) = comparison {
            writeln!(out, "<h2>Against the baseline</h2><p>{}</p>", Escaped(verdict))?;
            if !changes.is_empty() {
                writeln!(out, "{}", changes.html())?;
            }
        }
        writeln!(out, r#"<h2>Cost against count</h2><div class="plots">"#)?;
        plots(report).iter().try_for_each(|plot| writeln!(out, "{plot}"))?;
        writeln!(out, "</div><h2>Where the frame goes</h2>")?;
        shares(out, report)?;
        writeln!(out, "<h2>Runs</h2>{}", tables::runs(report).html())?;
        writeln!(out, "<h2>Passes</h2>{}", tables::passes(report).html())?;
        writeln!(out, "<h2>Method</h2><p>{METHOD}</p></html>")
    })
}

/// The leading figures, from the fastest path at the largest count.
fn headline(out: &mut fmt::Formatter, report: &Report) -> fmt::Result {
    let order = |a: &&Row, b: &&Row| a.particles.cmp(&b.particles).then(b.wall.median_ms.total_cmp(&a.wall.median_ms));
    let Some(row) = report.results.iter().max_by(order) else { return Ok(()) };
    let count = units::count(row.particles);
    let mut cards = vec![(figure(row.wall.median_ms), "ms", format!("a frame of {count}, drawn by {}", row.draw))];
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

fn plots(report: &Report) -> Vec<Plot> {
    // Every count has one row for each path, in the same order.
    let first = report.results.iter().take_while(|row| row.particles == report.results[0].particles);
    let of_path = |path| report.results.iter().filter(|row| row.requested_draw() == path).collect();
    let paths: Vec<(&str, Vec<&Row>)> = first.map(Row::requested_draw).map(|path| (path, of_path(path))).collect();

    let against = |title: &str, pick: &dyn Fn(&Row) -> Option<Timing>| {
        let colored = paths.iter().zip([BLUE, GREEN, AMBER, RED, VIOLET]);
        let series = colored.map(|((path, rows), color)| series(path, color, rows, pick)).collect();
        Plot { title: title.into(), unit: "ms", series }
    };
    let mut plots = Vec::new();
    if paths.len() > 1 {
        plots.push(against("Whole frame, by draw path", &|row| Some(row.wall)));
        plots.push(against("Draw pass, by draw path", &|row| Some(row.pass("draw")?.time)));
    }
    for (path, rows) in &paths {
        plots.push(Plot { title: format!("Each pass, {path}"), unit: "ms", series: pass_series(rows) });
    }
    if let [(_, rows)] = &paths[..] {
        let mut series = pass_series(rows);
        for series in &mut series {
            for point in &mut series.points {
                let alive = rows.iter().find(|row| row.particles == point.particles).map_or(0, |row| row.alive);
                let scale = 1e6 / alive as f64;
                (point.median, point.p95) = (point.median * scale, point.p95 * scale);
            }
        }
        plots.push(Plot { title: "Each pass, per particle".into(), unit: "ns", series });
    }
    plots
}

fn pass_series(rows: &[&Row]) -> Vec<Series> {
    let mut all = vec![series("wall clock", TEXT, rows, &|row| Some(row.wall))];
    for pass in rows.iter().flat_map(|row| &row.passes) {
        if all.iter().all(|series| series.name != pass.label()) {
            all.push(series(&pass.label(), palette::pass(&pass.name), rows, &|row| Some(row.pass(&pass.name)?.time)));
        }
    }
    let copy = series("copy kernel", MUTED, rows, &|row| Some(Timing { median_ms: row.copy_ms, p95_ms: row.copy_ms }));
    all.push(Series { dashed: true, ..copy });
    all
}

fn series(name: &str, color: Rgb, rows: &[&Row], pick: &dyn Fn(&Row) -> Option<Timing>) -> Series {
    let point =
        |row: &&Row| pick(row).map(|time| Point { particles: row.particles, median: time.median_ms, p95: time.p95_ms });
    Series { name: name.into(), color, dashed: false, points: rows.iter().filter_map(point).collect() }
}

/// One bar for each run, split by pass.
fn shares(out: &mut fmt::Formatter, report: &Report) -> fmt::Result {
    writeln!(out, r#"<div class="shares">"#)?;
    for row in &report.results {
        let total: f64 = row.passes.iter().map(|pass| pass.time.median_ms).sum();
        write!(out, r#"<span>{} <small>{}</small></span><div class="bar">"#, units::count(row.particles), row.path())?;
        for pass in &row.passes {
            let (name, color, share) = (pass.label(), palette::pass(&pass.name), 100.0 * pass.time.median_ms / total);
            let text = if share > 9.0 { &name } else { "" };
            write!(out, r#"<i style="flex:{share:.2};background:{color}" title="{name}: {share:.1}%">{text}</i>"#)?;
        }
        writeln!(out, r#"</div><span class="number">{} ms</span>"#, figure(total))?;
    }
    writeln!(out, "</div>")
}
