//! Weighs what the validation layer and the checker say when one barrier or semaphore is left out.

use ash::vk::AccessFlags2 as Access;

use super::{
    checker::check_without,
    cover,
    violation::{Actor, Event, Place, Violation},
};
use crate::vulkan::{
    barriers::{Barrier, Hazard, Plan},
    device::Queue,
};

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
    /// For a covered barrier: the barriers and semaphores that cover it, in order, each with its stage masks.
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
        let reasons: Option<Vec<_>> = violations.iter().map(|violation| blind_spot(frames, violation)).collect();
        return judgement(reasons.map_or(Verdict::Unexplained, |all| Verdict::Invisible { reason: all[0].into() }));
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

/// Why the layer cannot see `violation`, if there is a known reason.
pub fn blind_spot(frames: &[Plan], violation: &Violation) -> Option<&'static str> {
    let Violation { hazard, earlier, later, .. } = violation;
    let attachments = Access::COLOR_ATTACHMENT_READ
        | Access::COLOR_ATTACHMENT_WRITE
        | Access::DEPTH_STENCIL_ATTACHMENT_READ
        | Access::DEPTH_STENCIL_ATTACHMENT_WRITE;
    let is_attachment = |event: &Event| event.actor == Actor::Commands && attachments.contains(event.mask.access);
    let batch = |Event { place, .. }: &Event| {
        (place.frame, frames[place.frame].batches.iter().position(|batch| batch.nodes.contains(&place.node)))
    };
    let has_two_queues = Place::all(frames).any(|(_, node)| node.queue == Queue::Compute);

    Some(if violation.resource_id.is_none() {
        "the layer sees that a frame's resources are reused too soon only if the frame is submitted"
    } else if later.actor == Actor::Host {
        "the host reads this through mapped memory, which no layer can watch"
    } else if earlier.actor == Actor::Display || later.actor == Actor::Display {
        "the layer sees the display's use of an image only if the image is really acquired and presented"
    } else if *hazard == Hazard::QueueOwnership {
        "the layer never asks which queue family owns a buffer, and looks for an acquire's release only on submission"
    } else if earlier.queue != later.queue {
        "the layer tells one queue from another only if the frame is submitted"
    } else if earlier.actor == Actor::Transfer {
        "an acquire may rewrite its buffer, and the layer does not count it as a write"
    } else if is_attachment(earlier) && is_attachment(later) {
        "the layer takes attachment accesses to stay in order from one rendering to the next, which holds only in one"
    } else if violation.follows_safe_read {
        "the layer takes a write to be visible to all that waits for one safe read, but each kind of reader needs its \
         own barrier"
    } else if has_two_queues && batch(earlier) != batch(later) {
        "both queues are recorded into one command buffer, where the other queue's barriers order this one's work too"
    } else {
        return None;
    })
}
