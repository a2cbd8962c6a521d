//! What the lab found. It is plain data, so it outlives the device.

use std::collections::HashMap;

use lutin::sync::{Barrier, Change, Judgement, Plan, Review, Semaphore};

pub struct Findings {
    pub effect: String,
    pub plan: Plan,
    /// Each id once: the plan's, then those that only frames with no step or several have.
    pub barriers: Vec<Barrier>,
    /// Each id once: the plan's, then those that only a window has.
    pub semaphores: Vec<Semaphore>,
    /// By id, for those that were dropped.
    pub judgements: HashMap<String, Judgement>,
    /// What `--drop` and `--change` asked for, each with its barrier as planned.
    pub changes: Vec<(Change, Option<Barrier>)>,
    /// The checker's verdict on all of those together, unless one judgement says it all.
    pub review: Option<Review>,
}

impl Findings {
    pub fn judgement(&self, id: &str) -> Option<&Judgement> {
        self.judgements.get(id)
    }

    /// The ids of the barriers, and then those of the semaphores.
    pub fn ids(&self) -> impl Iterator<Item = &str> {
        let barriers = self.barriers.iter().map(|barrier| barrier.id.as_str());
        barriers.chain(self.semaphores.iter().map(|semaphore| semaphore.id))
    }
}
