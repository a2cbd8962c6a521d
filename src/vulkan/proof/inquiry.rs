//! Judges many barriers of one run of frames, each by an excerpt whose size does not depend on the other resources.

use std::{cell::RefCell, collections::HashMap};

use super::{
    checker::{check, check_without},
    index::Index,
    verdict::{Judgement, judge_with},
    violation::Violation,
};
use crate::vulkan::barriers::Plan;

/// Gives the answers of [`check_without`] and [`judge`](super::judge), and shares their work among the barriers.
pub struct Inquiry<'a> {
    frames: &'a [Plan],
    first: usize,
    pub index: Index<'a>,
    /// Whether the frames have no violation while nothing is left out.
    is_clean: bool,
    /// The answers of [`Self::is_spare`] so far. One barrier can cover many, and each of those asks about it.
    spare: RefCell<HashMap<String, bool>>,
}

impl<'a> Inquiry<'a> {
    /// Barriers will be left out from frame `first` on.
    pub fn new(frames: &'a [Plan], first: usize) -> Self {
        let (index, is_clean) = (Index::new(frames, first), check(frames).is_empty());
        Self { frames, first, index, is_clean, spare: RefCell::default() }
    }

    /// Whether every hazard of the frames without `id` must be on that barrier's own resource.
    pub fn is_confined(&self, id: &str) -> bool {
        self.is_clean && self.index.has_twins(id)
    }

    /// All that is wrong without the barrier or semaphore `id`.
    pub fn violations(&self, id: &str) -> Vec<Violation> {
        match self.is_confined(id) {
            true => check_without(&self.index.excerpt(id), self.first, id),
            false => check_without(self.frames, self.first, id),
        }
    }

    /// Judges the barrier `id`, given its [`violations`](Self::violations) and the layer's `report`.
    pub fn judge(&self, id: &str, violations: &[Violation], report: Option<String>) -> Judgement {
        judge_with(&self.index.excerpt(id), self.first, id, violations, report, &|other| self.is_spare(other))
    }

    fn is_spare(&self, id: &str) -> bool {
        *self.spare.borrow_mut().entry(id.to_owned()).or_insert_with(|| self.violations(id).is_empty())
    }
}
