//! Why the validation layer can stay silent when a barrier is left out.

use ash::vk::AccessFlags2 as Access;

use super::{Barrier, Chain, Hazard, Plan, Stage};

/// What happens when one barrier is left out.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The validation layer reports a hazard on its resource.
    Witnessed {
        /// The layer's own words.
        report: String,
    },
    /// Another barrier orders the same two uses.
    Covered {
        /// The id of that barrier.
        by: String,
    },
    /// The specification requires it, but the layer cannot see why.
    Invisible {
        /// What the layer does not track.
        reason: String,
    },
    /// None of those: the barrier is useless, or the layer has a blind spot that is not known.
    Unexplained,
}

/// Explains every place where `id` appears from frame `first` on, and returns the first explanation.
pub fn explain_silence(frames: &[Plan], first: usize, id: &str) -> Verdict {
    let stages: Vec<_> = frames.iter().flat_map(|plan| &plan.stages).collect();
    let start = frames[..first].iter().map(|plan| plan.stages.len()).sum();
    let places = (start..stages.len()).filter_map(|at| Some((at, stages[at].barriers.iter().find(|it| it.id == id)?)));
    let verdicts: Option<Vec<_>> = places.map(|(at, barrier)| explain(&stages[..=at], barrier)).collect();
    verdicts.and_then(|all| all.into_iter().next()).unwrap_or(Verdict::Unexplained)
}

/// `barrier` comes before the last of `stages`.
fn explain(stages: &[&Stage], barrier: &Barrier) -> Option<Verdict> {
    let (last_use, used) = stages[..stages.len() - 1].iter().enumerate().rev().find_map(|(at, stage)| {
        Some((at, stage.uses.iter().find(|it| (&it.resource, it.side) == (&barrier.resource, barrier.side))?))
    })?;
    let dependency = &barrier.dependency;
    if dependency.orders_only() {
        return cover(&stages[last_use + 1..], barrier).map(|by| Verdict::Covered { by });
    }

    let attachments = Access::COLOR_ATTACHMENT_READ
        | Access::COLOR_ATTACHMENT_WRITE
        | Access::DEPTH_STENCIL_ATTACHMENT_READ
        | Access::DEPTH_STENCIL_ATTACHMENT_WRITE;
    let reason = if dependency.changes_layout() {
        return None;
    } else if dependency.destination.access.contains(Access::HOST_READ) {
        "the host reads this through mapped memory, which no layer can watch"
    } else if attachments.contains(dependency.source.access | dependency.destination.access) {
        "the layer takes attachment writes to stay in order from one rendering to the next, which holds only within one"
    } else if barrier.hazard == Hazard::ReadAfterWrite && !used.writes {
        "the layer takes a write to be visible to all that follows one safe read, but each kind of reader needs its own barrier"
    } else {
        return None;
    };
    Some(Verdict::Invisible { reason: reason.into() })
}

/// The barrier that completes the wait that `barrier` asks for, among the others before `stages`.
fn cover(stages: &[&Stage], barrier: &Barrier) -> Option<String> {
    let (from, to) = barrier.dependency.stages();
    let mut chain = Chain::after(from);
    for stage in stages {
        let others: Vec<_> = stage.barriers.iter().filter(|other| other.id != barrier.id).collect();
        let waits: Vec<_> = others.iter().map(|other| other.dependency.stages()).collect();
        let completes = |&last: &usize| {
            let mut chain = chain.clone();
            chain.extend(&waits[..=last]);
            chain.holds_back(to)
        };
        if let Some(last) = (0..others.len()).find(completes) {
            return Some(others[last].id.clone());
        }
        chain.extend(&waits);
    }
    None
}
