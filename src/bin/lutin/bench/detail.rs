//! What `--detail` adds to a row, in the terminal and in the report.

use std::fmt;

use super::plot;
use super::record::{Detail, Row};
use crate::markup::Escaped;
use crate::profile::nodes::{self, EmitterCost, NodeCost, total_ms};
use crate::profile::roofline::Roofline;
use crate::profile::tables;
use crate::units::{figure, percent};
use crate::{console, palette};

/// The terminal leaves out the smaller resources.
const MOST_RESOURCES: usize = 6;

pub fn write_text(out: &mut fmt::Formatter, row: &Row) -> fmt::Result {
    let Some((detail, nodes)) = row.detail.as_ref().zip(row.nodes.as_deref()) else { return Ok(()) };
    writeln!(out, "\nIn detail, at {}\n", row.label())?;
    if !nodes.is_empty() {
        let table = tables::largest_nodes(nodes);
        writeln!(out, "{table}\n{}", tables::emitters(nodes, &detail.memory))?;
    }
    writeln!(out, "{}", tables::resources(&detail.memory, MOST_RESOURCES))?;
    let lines = remarks(row, detail, nodes).chain(advice(nodes).map(|(what, advice)| format!("{what} {advice}")));
    lines.into_iter().try_for_each(|line| writeln!(out, "{}", console::one_line(&line)))
}

pub fn write_html(out: &mut fmt::Formatter, row: &Row) -> fmt::Result {
    let Some((detail, nodes)) = row.detail.as_ref().zip(row.nodes.as_deref()) else { return Ok(()) };
    writeln!(out, "<h2>In detail, at {}</h2>", Escaped(&row.label()))?;
    for (what, advice) in advice(nodes) {
        writeln!(out, r#"<p class="advice"><b>{}</b> {}</p>"#, Escaped(&what), Escaped(advice))?;
    }
    if !nodes.is_empty() {
        writeln!(out, r#"<div class="plots"><figure><figcaption>Each emitter <small>by pass</small></figcaption>"#)?;
        emitter_bars(out, nodes)?;
        writeln!(out, "</figure>")?;
        let roofline = row.ceilings.first().and_then(|ceilings| Roofline::new(nodes, ceilings));
        roofline.iter().try_for_each(|roofline| plot::roofline(out, roofline))?;
        writeln!(out, "</div>")?;
    }
    let total = total_ms(nodes);
    for rows in nodes.chunk_by(|a, b| a.pass == b.pass) {
        let (pass, time) = (&rows[0].pass, total_ms(rows));
        let (dot, open) = (palette::pass(pass), if time >= total / 3.0 { " open" } else { "" });
        let summary = format!(
            r#"<i style="background:{dot}"></i>{} <small>{} ms, {}</small>"#,
            Escaped(pass),
            figure(time),
            percent(time / total)
        );
        writeln!(
            out,
            "<details{open}><summary>{summary}</summary>{}</details>",
            tables::nodes(&Vec::from_iter(rows), total).html()
        )?;
    }
    let tables = [
        ("Emitters", tables::emitters(nodes, &detail.memory)),
        ("Memory", tables::resources(&detail.memory, usize::MAX)),
    ];
    for (name, table) in tables {
        writeln!(out, "<details><summary>{name}</summary>{}</details>", table.html())?;
    }
    remarks(row, detail, nodes).try_for_each(|remark| writeln!(out, "<p>{}</p>", Escaped(&remark)))
}

fn emitter_bars(out: &mut fmt::Formatter, nodes: &[NodeCost]) -> fmt::Result {
    let (emitters, total) = (EmitterCost::of(nodes), total_ms(nodes));
    writeln!(out, r#"<div class="shares">"#)?;
    for emitter in &emitters {
        write!(out, r#"<span>{}</span><div class="bar">"#, Escaped(emitter.name()))?;
        for (pass, time) in emitter.by_pass() {
            let (color, width) = (palette::pass(pass), 100.0 * time / emitters[0].median_ms().max(f64::MIN_POSITIVE));
            let text = Escaped(if width > 20.0 { pass } else { "" });
            write!(
                out,
                r#"<i style="width:{width:.2}%;background:{color}" title="{}: {} ms">{text}</i>"#,
                Escaped(pass),
                figure(time)
            )?;
        }
        writeln!(out, r#"</div><span class="number">{}</span>"#, percent(emitter.median_ms() / total))?;
    }
    writeln!(out, "</div>")
}

fn remarks(row: &Row, detail: &Detail, nodes: &[NodeCost]) -> impl Iterator<Item = String> {
    let remarks = [
        nodes.is_empty().then(|| "No node was timed, as no timestamp came back.".into()),
        Some(detail.memory.sentence()),
        detail.synchronization.map(|cost| cost.sentence()),
        detail.cpu.map(|cost| cost.sentence()),
        row.ceilings.first().map(|ceilings| format!("This device's ceilings: {ceilings}.")),
        Some(format!(
            "Measuring in detail makes the frame {} times as long, and is in these figures.",
            detail.measuring_cost
        )),
        nodes.iter().any(|node| node.estimated).then(|| nodes::ESTIMATES.into()),
    ];
    remarks.into_iter().flatten()
}

/// For each of the heaviest rows: what it is, and what to try.
fn advice(nodes: &[NodeCost]) -> impl Iterator<Item = (String, &'static str)> {
    nodes::heaviest(nodes).into_iter().map(move |node| (node.headline(total_ms(nodes)) + ".", node.advice()))
}
