//! The plan in words.

use std::fmt::{self, Display};

use lutin::Verdict;
use lutin::sync::{self, Barrier, Scope, Stage};

use super::findings::Findings;
use crate::console::one_line;

/// A resource's name, with its side if it is one of a pair.
pub fn resource(name: &str, side: Option<char>) -> String {
    side.map_or_else(|| name.to_owned(), |side| format!("{name} {side}"))
}

pub fn scope(Scope { stages, access, layout, .. }: &Scope) -> String {
    let layout = layout.as_ref().map(|layout| format!(" / {layout}")).unwrap_or_default();
    format!("{stages} / {access}{layout}")
}

pub fn hazard(barrier: &Barrier) -> String {
    let frames = if barrier.crosses_frames { ", across frames" } else { "" };
    format!("{} on {}{frames}", barrier.hazard, resource(&barrier.resource, barrier.side))
}

/// What a stage reads and what it writes, each as a verb and a list.
pub fn uses(stage: &Stage) -> impl Iterator<Item = (&'static str, String)> {
    [("reads", false), ("writes", true)].into_iter().filter_map(|(verb, writes)| {
        let uses = stage.uses.iter().filter(|used| if writes { used.writes } else { used.reads });
        let names: Vec<_> = uses.map(|used| resource(&used.resource, used.side)).collect();
        (!names.is_empty()).then(|| (verb, names.join(", ")))
    })
}

/// A verdict's name and its evidence.
pub fn verdict(verdict: &Verdict) -> (&'static str, &str) {
    match verdict {
        Verdict::Witnessed { report, .. } => ("witnessed", report),
        Verdict::Covered { by, .. } => ("covered", by),
        Verdict::Invisible { reason, .. } => ("invisible", reason),
        _ => ("unexplained", "the layer is silent, and no other barrier orders it"),
    }
}

pub(super) fn plan(findings: &Findings) -> impl Display {
    fmt::from_fn(move |out| {
        let Findings { effect, plan, barriers, verdicts } = findings;
        let passes = || plan.stages.chunk_by(|a, b| a.pass == b.pass);
        let steady = || plan.stages.iter().flat_map(|stage| &stage.barriers);
        let (count, crossing) = (steady().count(), steady().filter(|barrier| barrier.crosses_frames).count());
        writeln!(out, "{}: a steady frame has {} passes and {count} barriers.", one_line(effect), passes().count())?;
        writeln!(out, "The {crossing} marked * wait for an earlier frame. Masks read: stages / accesses / layout.")?;
        for stages in passes() {
            writeln!(out, "\npass {}", stages[0].pass)?;
            for stage in stages {
                stage.barriers.iter().try_for_each(|barrier| explain(out, barrier, findings.verdict(barrier)))?;
                writeln!(out, "  stage {}", one_line(&stage.name))?;
                uses(stage).try_for_each(|(verb, names)| field(out, verb, &names))?;
            }
        }
        let others: Vec<_> = barriers.iter().filter(|other| steady().all(|barrier| barrier.id != other.id)).collect();
        if !others.is_empty() {
            writeln!(out, "\nOnly in frames with no step, or with several")?;
            others.iter().try_for_each(|barrier| explain(out, barrier, findings.verdict(barrier)))?;
        }
        writeln!(out, "\nA frame in a window adds")?;
        for wait in sync::window_waits() {
            writeln!(out, "  {} ({})", wait.name, wait.kind)?;
            field(out, "why", wait.why)?;
        }
        if !verdicts.is_empty() {
            let counts = ["witnessed", "covered", "invisible", "unexplained"].map(|name| {
                format!("{} {name}", verdicts.iter().filter(|(_, found)| verdict(found).0 == name).count())
            });
            writeln!(out, "\nThe whole plan is clean. Dropping each of its barriers in turn: {}.", counts.join(", "))?;
        }
        Ok(())
    })
}

/// The barrier that was dropped, with the layer's whole report.
pub(super) fn dropped(findings: &Findings) -> impl Display {
    fmt::from_fn(move |out| {
        for barrier in &findings.barriers {
            let Some(found) = findings.verdict(barrier) else { continue };
            writeln!(out, "Recorded, but never submitted, without")?;
            explain(out, barrier, Some(found))?;
            if let Verdict::Witnessed { report, .. } = found {
                writeln!(out, "\nThe validation layer says")?;
                report.lines().try_for_each(|line| writeln!(out, "  {}", one_line(line)))?;
            }
        }
        Ok(())
    })
}

fn explain(out: &mut fmt::Formatter, barrier: &Barrier, found: Option<&Verdict>) -> fmt::Result {
    writeln!(out, "{} barrier {}", if barrier.crosses_frames { '*' } else { ' ' }, one_line(&barrier.id))?;
    field(out, "hazard", &hazard(barrier))?;
    field(out, "from", &scope(&barrier.source()))?;
    field(out, "to", &scope(&barrier.destination()))?;
    field(out, "why", &barrier.why())?;
    match found.map(verdict) {
        Some(("witnessed", _)) => field(out, "verdict", "witnessed: the layer reports the hazard"),
        Some(("covered", by)) => field(out, "verdict", &format!("covered: {by} already orders it")),
        Some((name, reason)) => field(out, "verdict", &format!("{name}: {reason}")),
        None => Ok(()),
    }
}

fn field(out: &mut fmt::Formatter, name: &str, value: &str) -> fmt::Result {
    writeln!(out, "      {name:<8}{}", one_line(value))
}
