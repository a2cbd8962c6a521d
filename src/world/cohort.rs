//! A *cohort* is a set of instances that keep the same time, so that one record says what they all do in a step.
//!
//! Instances that start at the same moment share one. An instance leaves it for a cohort of its own when something sets
//! it apart: it is moved, paused, stopped or fired, has a radius or a rate of its own, or follows a path.

use std::{cmp::Reverse, collections::BinaryHeap};

use crate::params::{Schedule, Transform};

#[derive(Clone)]
pub struct Cohort {
    /// The index of its instance in the table, if it is that one's own.
    pub sole_member: Option<u32>,
    /// The indices of all that have ever been in a shared one.
    pub joined: Vec<u32>,
    pub members: u32,
    pub traits: Traits,
    /// Its clock, at the end of the latest step that it took.
    pub time: f64,
    /// One for each emitter, from the first step that it sees.
    pub schedules: Vec<Option<Schedule>>,
    /// Where its sole member stood in the last step, if that was taken in a shared cohort.
    pub rested_at: Option<Transform>,
    /// Whether the next step must remove the particles of earlier instances with the same indices.
    pub is_new: bool,
    /// Whether it takes the step that is being built or, between steps, took the latest.
    pub is_running: bool,
    pub is_asleep: bool,
    /// Whether the view that is being drawn shows it, and whether any has since the latest step.
    pub is_in_view: bool,
    pub was_seen: bool,
    /// Whether bursts are waiting for its next step.
    pub is_fired: bool,
    /// The number of the world's step in which it could last give birth.
    pub busy_step: u64,
    /// The members that have finished since then, and persist.
    pub finished: u32,
}

/// What instances must have in common to share a cohort.
#[derive(Clone, Copy, PartialEq)]
pub struct Traits {
    /// What the clock started at, which is before zero with a prewarm.
    pub first_time: f64,
    /// No program has spawned or fired it, so its effect's times tell when it is over. That needs no readback, and is
    /// the same however the steps are cut into frames. Any other is over when its particles have been counted as none.
    pub is_automatic: bool,
    pub paused: bool,
    pub emitting: bool,
    pub persists: bool,
}

impl Cohort {
    pub fn new(traits: Traits, busy_step: u64) -> Self {
        Self {
            sole_member: None,
            joined: Vec::new(),
            members: 0,
            traits,
            time: traits.first_time,
            schedules: Vec::new(),
            rested_at: None,
            is_new: true,
            is_running: false,
            is_asleep: false,
            is_in_view: false,
            was_seen: false,
            is_fired: false,
            busy_step,
            finished: 0,
        }
    }

    /// Whether it may yet give birth, given the time of its effect's `last_birth`.
    pub fn is_busy(&self, last_birth: f64) -> bool {
        self.is_fired || self.traits.emitting && self.time <= last_birth
    }

    /// Notes that it can give birth in the world's step number `step`, so none of its members has finished.
    pub fn mark_busy(&mut self, step: u64) {
        (self.traits.is_automatic, self.busy_step, self.finished) = (false, step, 0);
    }

    /// Whether some of its members may have finished, so that their particles must be counted.
    pub fn may_be_finishing(&self, last_birth: f64) -> bool {
        !self.traits.is_automatic && self.finished < self.members && !self.is_busy(last_birth)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct CohortIndex(pub u32);

impl CohortIndex {
    /// Of the entries of an instance table that hold no instance.
    pub const VACANT: Self = Self(0);
}

/// A cohort keeps its index for as long as it has members.
#[derive(Clone)]
pub struct Cohorts {
    /// The first is always `None`, and the last is not unless it is the first.
    all: Vec<Option<Cohort>>,
    /// The lowest is taken first, which keeps the list short. Some may lie past its end.
    free: BinaryHeap<Reverse<CohortIndex>>,
}

impl Default for Cohorts {
    fn default() -> Self {
        Self { all: vec![None], free: BinaryHeap::new() }
    }
}

impl Cohorts {
    pub fn insert(&mut self, cohort: Cohort) -> CohortIndex {
        let index = self.free.pop().map_or(self.all.len(), |Reverse(index)| index.0 as usize);
        self.all.resize(self.all.len().max(index + 1), None);
        self.all[index] = Some(cohort);
        CohortIndex(index as u32)
    }

    pub fn remove(&mut self, index: CohortIndex) {
        self.all[index.0 as usize] = None;
        self.free.push(Reverse(index));
        let last = self.all.iter().rposition(Option::is_some).unwrap_or(0);
        self.all.truncate(last + 1);
    }

    /// By index, with the gaps.
    pub fn listed(&self) -> &[Option<Cohort>] {
        &self.all
    }

    pub fn listed_mut(&mut self) -> &mut [Option<Cohort>] {
        &mut self.all
    }

    pub fn iter(&self) -> impl Iterator<Item = &Cohort> {
        self.all.iter().flatten()
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Cohort> {
        self.all.iter_mut().flatten()
    }

    pub fn get(&self, index: CohortIndex) -> Option<&Cohort> {
        self.all.get(index.0 as usize)?.as_ref()
    }
}

impl std::ops::Index<CohortIndex> for Cohorts {
    type Output = Cohort;
    fn index(&self, index: CohortIndex) -> &Cohort {
        self.get(index).expect("a cohort lasts as long as it has members")
    }
}

impl std::ops::IndexMut<CohortIndex> for Cohorts {
    fn index_mut(&mut self, index: CohortIndex) -> &mut Cohort {
        self.all[index.0 as usize].as_mut().expect("a cohort lasts as long as it has members")
    }
}
