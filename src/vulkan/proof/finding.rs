//! What a review says of someone's barriers.

use std::fmt;

use super::masks::{Mask, Masks};
use crate::vulkan::barriers::Hazard;

/// How good some barriers are, from best to worst.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Grade {
    /// Safe, with nothing to spare beyond what the planner would write.
    #[default]
    Exact,
    /// Safe, but narrower masks or fewer barriers would be too.
    Wider,
    /// There is a hazard.
    Unsafe,
}

impl fmt::Display for Grade {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(match self {
            Self::Exact => "exact",
            Self::Wider => "wider",
            Self::Unsafe => "unsafe",
        })
    }
}

/// One hazard, or one barrier that is wider than needed.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// What is wrong, in one sentence.
    pub summary: String,
    /// The barrier to mend. `None` if one has to be added, or if no barrier would help.
    pub barrier: Option<String>,
    /// In a frame file: the line of that barrier, or else of the later command.
    pub line: Option<usize>,
    /// `None` for a barrier that is only wider than needed.
    pub hazard: Option<Hazard>,
    /// The buffer or image in question.
    pub resource: Option<String>,
    /// The two commands that clash, the earlier first.
    pub commands: Option<[String; 2]>,
    /// For a hazard: the bits that each mask lacks.
    pub missing: Vec<(Mask, Vec<String>)>,
    /// For a wider barrier: each mask that can be narrower, with all that it should hold.
    pub narrower: Vec<(Mask, Vec<String>)>,
    /// The rules at work, a paragraph each.
    pub explanation: Vec<String>,
    /// For a hazard: why the validation layer may stay silent, if it is known to.
    pub unseen_because: Option<&'static str>,
}

/// The names in each mask of `masks` that is `wanted`.
pub fn spelled(masks: Masks, wanted: impl Fn(Mask) -> bool) -> Vec<(Mask, Vec<String>)> {
    Mask::ALL.into_iter().filter(|&mask| wanted(mask)).map(|mask| (mask, mask.names(masks[mask]))).collect()
}
