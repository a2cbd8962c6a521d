//! Weighs what the validation layer and the checker say when one barrier or semaphore is left out.

use super::{
    blind_spot::BlindSpot,
    checker::check_without,
    cover,
    violation::{Place, Violation},
};
use crate::vulkan::barriers::{Barrier, Plan};

/// What happens when one barrier or semaphore is left out.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The validation layer reports a hazard.
    Witnessed {
        /// The layer's own words.
        report: String,
    },
    /// Its hazard is real, but another barrier or a semaphore prevents that too.
    Covered {
        /// The id of that barrier or semaphore.
        by: String,
    },
    /// Lutin's checker finds a hazard, and the layer is known not to see that kind.
    Invisible {
        /// What the layer does not track.
        reason: String,
    },
    /// None of those: it is useless, or the layer has a blind spot that is not known.
    Unexplained,
}

/// A [`Verdict`], with what Lutin's own checker adds to it. The checker knows the specification's rules and nothing of
/// the planner.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Judgement {
    /// The outcome.
    pub verdict: Verdict,
    /// The hazard that the barrier or semaphore prevents, as the checker finds it.
    pub hazard: Option<String>,
    /// For a covered barrier: why it stays in the plan.
    pub kept_because: Option<String>,
    /// For a covered barrier: the earlier access, each barrier or semaphore that covers it, and the later access.
    pub chain: Vec<String>,
}

/// Judges `id`, given the checker's `violations` and the layer's `report` when it is left out from frame `first` on.
pub fn judge(frames: &[Plan], first: usize, id: &str, violations: &[Violation], report: Option<String>) -> Judgement {
    judge_with(frames, first, id, violations, report, &|other| check_without(frames, first, other).is_empty())
}

/// The same, where `frames` may be an excerpt. `is_spare` says whether the whole is clean without another id.
pub fn judge_with(
    frames: &[Plan],
    first: usize,
    id: &str,
    violations: &[Violation],
    report: Option<String>,
    is_spare: &dyn Fn(&str) -> bool,
) -> Judgement {
    let hazard = violations.first().map(|violation| violation.describe(frames));
    let judgement = |verdict| Judgement { verdict, hazard, kept_because: None, chain: Vec::new() };
    if Place::all(&frames[first..]).any(|(_, node)| is_repeated(&node.barriers, id)) {
        return judgement(Verdict::Unexplained);
    }
    if let Some(report) = report {
        return judgement(Verdict::Witnessed { report });
    }
    if !violations.is_empty() {
        let reasons: Option<Vec<_>> = violations.iter().map(|violation| BlindSpot::of(frames, violation)).collect();
        return judgement(
            reasons.map_or(Verdict::Unexplained, |all| Verdict::Invisible { reason: all[0].reason().into() }),
        );
    }
    match cover::find(frames, first, id, is_spare) {
        Some(cover) => Judgement {
            verdict: Verdict::Covered { by: cover.by },
            hazard: Some(cover.hazard.describe(frames)),
            kept_because: Some(cover.kept_because),
            chain: cover.chain,
        },
        None => judgement(Verdict::Unexplained),
    }
}

/// Whether a barrier `id` shares its resource with another of the same call. Two such would be dropped together.
fn is_repeated(call: &[Barrier], id: &str) -> bool {
    let on_same_resource = |barrier: &Barrier| call.iter().filter(|it| it.resource_id == barrier.resource_id).count();
    call.iter().any(|barrier| barrier.id == id && on_same_resource(barrier) > 1)
}
