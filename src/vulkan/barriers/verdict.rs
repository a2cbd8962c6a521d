//! Why the validation layer can stay silent when a barrier is left out.

use ash::vk::AccessFlags2 as Access;

use super::{
    execution_chain::ExecutionChain,
    planner::Hazard,
    report::{Barrier, Plan, Stage},
};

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

/// Explains why the layer reports nothing when barrier `id` is dropped from frame `first` on. Every place where the
/// barrier appears must have an explanation, and the first one is returned.
pub fn explain_silence(frames: &[Plan], first: usize, id: &str) -> Verdict {
    let nodes: Vec<_> = frames.iter().flat_map(|plan| &plan.stages).collect();
    let start = frames[..first].iter().map(|plan| plan.stages.len()).sum();
    let mut verdicts = Vec::new();
    for index in start..nodes.len() {
        if let Some(barrier) = nodes[index].barriers.iter().find(|barrier| barrier.id == id) {
            verdicts.push(explain(&nodes[..=index], barrier).unwrap_or(Verdict::Unexplained));
        }
    }
    if verdicts.is_empty() || verdicts.contains(&Verdict::Unexplained) {
        return Verdict::Unexplained;
    }
    verdicts.swap_remove(0)
}

/// `barrier` comes just before the last of `nodes`.
fn explain(nodes: &[&Stage], barrier: &Barrier) -> Option<Verdict> {
    let (last_use, used) = nodes[..nodes.len() - 1].iter().enumerate().rev().find_map(|(index, node)| {
        let used = node.uses.iter().find(|used| used.resource == barrier.resource && used.side == barrier.side)?;
        Some((index, used))
    })?;
    let planned = &barrier.planned;
    if planned.is_execution_only() {
        return covering_barrier(&nodes[last_use + 1..], barrier).map(|by| Verdict::Covered { by });
    }

    let attachments = Access::COLOR_ATTACHMENT_READ
        | Access::COLOR_ATTACHMENT_WRITE
        | Access::DEPTH_STENCIL_ATTACHMENT_READ
        | Access::DEPTH_STENCIL_ATTACHMENT_WRITE;
    let reason = if planned.changes_layout() {
        return None;
    } else if planned.destination.access.contains(Access::HOST_READ) {
        "the host reads this through mapped memory, which no layer can watch"
    } else if attachments.contains(planned.source.access | planned.destination.access) {
        "the layer takes attachment writes to stay in order from one rendering to the next, which holds only within one"
    } else if barrier.hazard == Hazard::ReadAfterWrite && !used.writes {
        "the layer takes a write to be visible to all that follows one safe read, but each kind of reader needs its own barrier"
    } else {
        return None;
    };
    Some(Verdict::Invisible { reason: reason.into() })
}

/// The id of the barrier, among the others before `nodes`, that completes the execution dependency of `barrier`.
fn covering_barrier(nodes: &[&Stage], barrier: &Barrier) -> Option<String> {
    let (source, destination) = barrier.planned.stages();
    let mut chain = ExecutionChain::default().with_work(source);
    for node in nodes {
        let others: Vec<_> = node.barriers.iter().filter(|other| other.id != barrier.id).collect();
        let dependencies: Vec<_> = others.iter().map(|other| other.planned.stages()).collect();
        for (index, other) in others.iter().enumerate() {
            let mut trial = chain.clone();
            trial.add_barriers(&dependencies[..=index]);
            if trial.is_waited_for_by(destination) {
                return Some(other.id.clone());
            }
        }
        chain.add_barriers(&dependencies);
    }
    None
}
