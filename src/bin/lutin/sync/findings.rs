//! What the lab found. It is plain data, so it outlives the device.

use lutin::sync::{Barrier, Judgement, Plan, Semaphore};

pub struct Findings {
    pub effect: String,
    pub plan: Plan,
    /// Each id once: the plan's, then those that only frames with no step or several have.
    pub barriers: Vec<Barrier>,
    /// Each id once: the plan's, then those that only a window has.
    pub semaphores: Vec<Semaphore>,
    /// By id, for those that were dropped.
    pub judgements: Vec<(String, Judgement)>,
}

impl Findings {
    pub fn judgement(&self, id: &str) -> Option<&Judgement> {
        self.judgements.iter().find(|(judged, _)| judged == id).map(|(_, judgement)| judgement)
    }
}
