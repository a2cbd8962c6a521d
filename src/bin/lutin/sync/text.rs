//! The plan in words.

use std::{
    collections::HashSet,
    fmt::{self, Display},
};

use lutin::sync::{self, Barrier, Change, Judgement, Scope, Semaphore, Stage};
use lutin::{Queue, Verdict};

use super::{findings::Findings, review};
use crate::console::{one_line, wrapped};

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
        _ => ("unexplained", "the layer is silent, and the checker finds no hazard that only a blind spot could hide"),
    }
}

pub(super) fn plan(findings: &Findings) -> impl Display {
    fmt::from_fn(move |out| {
        let Findings { effect, plan, barriers, semaphores, judgements, .. } = findings;
        let passes = || plan.stages.chunk_by(|a, b| a.pass == b.pass);
        let steady = || plan.stages.iter().flat_map(|stage| &stage.barriers);
        let (count, crossing) = (steady().count(), steady().filter(|barrier| barrier.crosses_frames).count());
        writeln!(out, "{}: a steady frame has {} passes and {count} barriers.", one_line(effect), passes().count())?;
        writeln!(out, "The {crossing} marked * wait for an earlier frame. Masks read: stages / accesses / layout.")?;
        let has_two_queues = plan.stages.iter().any(|stage| stage.queue == Queue::Compute);
        let (waits, mut indices) = (plan.semaphores(), 0..);
        for stages in passes() {
            let queue = if has_two_queues { format!(", on the {} queue", stages[0].queue) } else { String::new() };
            writeln!(out, "\npass {}{queue}", stages[0].pass)?;
            for (stage, index) in stages.iter().zip(&mut indices) {
                let mut before_it = waits.iter().filter(|wait| wait.before == Some(index));
                before_it.try_for_each(|wait| explain_semaphore(out, wait, findings))?;
                stage.barriers.iter().try_for_each(|barrier| explain(out, barrier, findings))?;
                writeln!(out, "  stage {}", one_line(&stage.name))?;
                uses(stage).try_for_each(|(verb, names)| field(out, verb, &names))?;
            }
        }
        let steady_ids: HashSet<_> = steady().map(|barrier| &barrier.id).collect();
        let others: Vec<_> = barriers.iter().filter(|other| !steady_ids.contains(&other.id)).collect();
        if !others.is_empty() {
            writeln!(out, "\nOnly in frames with no step, or with several")?;
            others.iter().try_for_each(|barrier| explain(out, barrier, findings))?;
        }
        writeln!(out, "\nA frame in a window adds")?;
        for wait in sync::window_waits() {
            writeln!(out, "  {} ({})", wait.name, wait.kind)?;
            let semaphore = semaphores.iter().find(|semaphore| semaphore.wait.name == wait.name);
            semaphore.iter().try_for_each(|semaphore| field(out, "id", semaphore.id))?;
            field(out, "why", wait.why)?;
            semaphore.iter().try_for_each(|semaphore| explain_verdict(out, semaphore.id, findings))?;
        }
        if !judgements.is_empty() {
            let of_barriers = tally(barriers.iter().map(|barrier| barrier.id.as_str()), findings);
            let of_semaphores = tally(semaphores.iter().map(|semaphore| semaphore.id), findings);
            writeln!(out, "\nDropping each wait for a semaphore in turn: {of_semaphores}.")?;
            writeln!(out, "The whole plan is clean. Dropping each of its barriers in turn: {of_barriers}.")?;
        }
        Ok(())
    })
}

/// How many of `ids` got each verdict.
fn tally<'a>(ids: impl Iterator<Item = &'a str>, findings: &Findings) -> String {
    let verdicts: Vec<_> = ids.filter_map(|id| Some(verdict(&findings.judgement(id)?.verdict).0)).collect();
    let count = |name| format!("{} {name}", verdicts.iter().filter(|&&found| found == name).count());
    ["witnessed", "covered", "invisible", "unexplained"].map(count).join(", ")
}

/// Such as `without A, and with B:dst_access=NONE`.
pub fn changes(changes: &[Change]) -> String {
    one_line(&Vec::from_iter(changes.iter().map(Change::to_string)).join(", and "))
}

/// Each barrier or semaphore that was dropped or changed, with the layer's whole report, and then any review.
pub(super) fn changed(findings: &Findings) -> impl Display {
    fmt::from_fn(move |out| {
        let mut seen = HashSet::new();
        for (change, barrier) in findings.changes.iter().filter(|(change, _)| seen.insert(change.id())) {
            let (id, judgement) = (change.id(), findings.judgement(change.id()));
            writeln!(
                out,
                "{}",
                if judgement.is_some() { "Recorded, but never submitted, without" } else { "As planned" }
            )?;
            barrier.iter().try_for_each(|it| explain(out, it, findings))?;
            findings
                .semaphores
                .iter()
                .filter(|it| it.id == id)
                .try_for_each(|it| explain_semaphore(out, it, findings))?;
            if let Some(judgement @ Judgement { verdict: Verdict::Witnessed { report, .. }, .. }) = judgement {
                writeln!(out, "\nThe validation layer says")?;
                report.lines().try_for_each(|line| writeln!(out, "  {}", one_line(line)))?;
                let note = barrier.as_ref().and_then(|barrier| about_names(barrier, judgement, report));
                note.iter().try_for_each(|note| writeln!(out, "\n{}", wrapped("", note)))?;
            }
            writeln!(out)?;
        }
        let Some(review) = &findings.review else { return Ok(()) };
        let all: Vec<_> = findings.changes.iter().map(|(change, _)| change.clone()).collect();
        write!(out, "The checker's verdict {} is\n{}", changes(&all), review::text(review, ""))
    })
}

/// Says why, if the planner, the checker and the layer have different names for the hazard of one barrier.
fn about_names(barrier: &Barrier, judgement: &Judgement, report: &str) -> Option<String> {
    let (own, by_checker) = (barrier.hazard.to_string(), judgement.hazard.as_ref()?.split(' ').next()?);
    let is_reported = |name: &&str| report.contains(&format!("SYNC-HAZARD-{}", name.to_uppercase()));
    let by_layer = ["read-after-write", "write-after-read", "write-after-write"].into_iter().find(is_reported)?;
    let cause = match barrier.source().layout == barrier.destination().layout {
        true => "One of the two nodes both reads and writes it".to_owned(),
        false => {
            format!("Its layout transition counts as a write, and races with what {} reads and writes", barrier.after)
        }
    };
    (own != by_checker || own != by_layer).then(|| {
        format!(
            "Why the names differ: one barrier can prevent several hazards on {}. {cause}. The planner names the one that it \
             made the barrier for, {own}. The checker and the layer each name the first that they come to, {by_checker} and \
             {by_layer}.",
            barrier.resource
        )
    })
}

fn explain(out: &mut fmt::Formatter, barrier: &Barrier, findings: &Findings) -> fmt::Result {
    writeln!(out, "{} barrier {}", if barrier.crosses_frames { '*' } else { ' ' }, one_line(&barrier.id))?;
    field(out, "hazard", &hazard(barrier))?;
    field(out, "from", &scope(&barrier.source()))?;
    field(out, "to", &scope(&barrier.destination()))?;
    field(out, "why", &barrier.why())?;
    explain_verdict(out, &barrier.id, findings)
}

fn explain_semaphore(
    out: &mut fmt::Formatter,
    Semaphore { id, wait, .. }: &Semaphore,
    findings: &Findings,
) -> fmt::Result {
    writeln!(out, "  semaphore {id}")?;
    field(out, "for", &format!("{} ({})", wait.name, wait.kind))?;
    field(out, "why", wait.why)?;
    explain_verdict(out, id, findings)
}

fn explain_verdict(out: &mut fmt::Formatter, id: &str, findings: &Findings) -> fmt::Result {
    let Some(Judgement { verdict: found, hazard, kept_because, chain, .. }) = findings.judgement(id) else {
        return Ok(());
    };
    match verdict(found) {
        ("witnessed", _) => field(out, "verdict", "witnessed: the layer reports the hazard")?,
        ("covered", by) => field(out, "verdict", &format!("covered: {by} already orders it"))?,
        (name, reason) => field(out, "verdict", &format!("{name}: {reason}"))?,
    }
    hazard.iter().try_for_each(|hazard| field(out, "checker", hazard))?;
    chain.iter().try_for_each(|link| field(out, "chain", link))?;
    kept_because.iter().try_for_each(|reason| field(out, "kept", reason))
}

fn field(out: &mut fmt::Formatter, name: &str, value: &str) -> fmt::Result {
    writeln!(out, "      {name:<8}{}", one_line(value))
}
