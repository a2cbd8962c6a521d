//! A review of someone's barriers, in words and for scripts.

use std::fmt::{self, Display};

use lutin::sync::{Finding, Grade, Mask, Review};
use serde_json::{Value, json};

use crate::console::wrapped;
use crate::units::counted;

/// Such as `dst_stage = A | B`.
pub fn assignment((mask, names): &(Mask, Vec<String>)) -> String {
    format!("{mask} = {}", if names.is_empty() { "NONE".into() } else { names.join(" | ") })
}

/// Such as `unsafe: 2 findings.`
pub fn verdict(review: &Review) -> String {
    let count = review.findings.len() as u64;
    match review.grade {
        Grade::Exact => "exact: there is no hazard, and nothing to spare.".into(),
        Grade::Wider => format!("wider: there is no hazard, but {} could do less.", counted(count, "barrier")),
        grade => format!("{grade}: {}.", counted(count, "finding")),
    }
}

/// `path` is that of the frame file, for findings that have a line.
pub fn text(review: &Review, path: &str) -> impl Display {
    fmt::from_fn(move |out| {
        writeln!(out, "{}", verdict(review))?;
        review.findings.iter().try_for_each(|finding| explain(out, finding, path))
    })
}

fn explain(out: &mut fmt::Formatter, finding: &Finding, path: &str) -> fmt::Result {
    let place = finding.line.map(|line| format!("{path}:{line}: ")).unwrap_or_default();
    writeln!(out, "\n{}", wrapped("", &format!("{place}{}", finding.summary)))?;
    let mut field = |name: &str, text: &str| writeln!(out, "{}", wrapped(&format!("    {name:<9}"), text));
    if !finding.missing.is_empty() {
        field("mend", finding.barrier.as_deref().unwrap_or("with a new barrier"))?;
    }
    finding
        .missing
        .iter()
        .try_for_each(|(mask, names)| field("missing", &format!("{} in {mask}", names.join(" | "))))?;
    finding.narrower.iter().try_for_each(|mask| field("narrower", &assignment(mask)))?;
    finding.explanation.iter().try_for_each(|paragraph| field("why", paragraph))?;
    finding
        .unseen_because
        .iter()
        .try_for_each(|reason| field("layer", &format!("Validation may stay silent: {reason}.")))
}

pub fn document(review: &Review) -> Value {
    let masks = |masks: &[(Mask, Vec<String>)]| {
        Value::from_iter(masks.iter().map(|(mask, names)| (mask.to_string(), json!(names))))
    };
    let finding = |finding: &Finding| {
        json!({
            "summary": finding.summary,
            "barrier": finding.barrier,
            "line": finding.line,
            "hazard": finding.hazard.map(|hazard| hazard.to_string()),
            "resource": finding.resource,
            "commands": finding.commands,
            "missing": masks(&finding.missing),
            "narrower": masks(&finding.narrower),
            "explanation": finding.explanation,
            "unseen_because": finding.unseen_because,
        })
    };
    json!({ "format": 1, "verdict": review.grade.to_string(), "findings": Value::from_iter(review.findings.iter().map(finding)) })
}
