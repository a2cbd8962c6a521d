//! What the lab found. It is plain data, so it outlives the device.

use lutin::Verdict;
use lutin::sync::{Barrier, Plan};

pub struct Findings {
    pub effect: String,
    pub plan: Plan,
    /// Each id once: the plan's, then those that only frames with no step or several have.
    pub barriers: Vec<Barrier>,
    /// By id, for the barriers that were dropped.
    pub verdicts: Vec<(String, Verdict)>,
}

impl Findings {
    pub fn verdict(&self, barrier: &Barrier) -> Option<&Verdict> {
        self.verdicts.iter().find(|(id, _)| *id == barrier.id).map(|(_, verdict)| verdict)
    }
}
