//! Judges barriers that someone else wrote. Every answer comes from asking the checker again with other masks.

use super::{
    change::{Change, Trial},
    diagnosis,
    finding::{Finding, Grade},
    masks::Masks,
    narrowing,
};
use crate::vulkan::barriers::Plan;

/// The checker's verdict on the barriers of a frame file, or on a plan with some [`Change`]s.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Review {
    /// The verdict.
    pub grade: Grade,
    /// The hazards, in the order that they happen. If there are none, the barriers that are wider than needed.
    pub findings: Vec<Finding>,
}

impl Review {
    /// `frames` are the plans of a few frames in a row. A change to an id that they lack does nothing.
    pub fn new(frames: &[Plan], changes: &[Change]) -> Self {
        let mut ids: Vec<_> = changes.iter().map(Change::id).collect();
        ids.sort_unstable();
        ids.dedup();
        let judged = ids.into_iter().map(|id| (id.to_owned(), Masks::of_all(frames, id))).collect();
        Self::of(Trial::with_changes(frames, changes), judged)
    }

    /// `judged` has the id of each barrier that may be too wide, with the masks that the planner has in its place.
    pub(crate) fn of(mut trial: Trial, judged: Vec<(String, Masks)>) -> Self {
        let mut findings = Vec::new();
        for (id, _) in &judged {
            findings.extend(Masks::of_all(&trial.frames, id).check().err().map(|problem| Finding {
                summary: format!("{id} is not valid Vulkan: {problem}."),
                barrier: Some(id.clone()),
                ..Finding::default()
            }));
        }
        findings.extend(diagnosis::hazards(&mut trial));
        if !findings.is_empty() {
            return Self { grade: Grade::Unsafe, findings };
        }
        let findings = narrowing::wider_barriers(&mut trial, judged);
        Self { grade: if findings.is_empty() { Grade::Exact } else { Grade::Wider }, findings }
    }
}
