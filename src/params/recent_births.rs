//! Tells, without asking the GPU, that an emitter with much room has few particles alive.
//!
//! No particle outlives the longest lifetime, so the births within that time are an upper bound.

use std::collections::VecDeque;

use super::schedule::EmitterStep;
use crate::{effect::Emitter, interface::SHORT_SORT};

/// Greater counts are not told apart, which bounds the memory that this takes.
const FEW: u64 = SHORT_SORT as u64;

#[derive(Debug, Clone, Default)]
pub struct RecentBirths {
    /// The end of each step that had births, and their number. The oldest is first.
    steps: VecDeque<(f64, u64)>,
    total: u64,
}

/// The seconds after which a particle is sure to be dead. The margin covers the rounding of its age.
fn longest_life(emitter: &Emitter) -> f64 {
    1.001 * f64::from(emitter.lifetime.max) + 0.001
}

impl RecentBirths {
    pub fn add(&mut self, emitter: &Emitter, step: &EmitterStep) {
        let births = [step.fired_births, step.bursts.count, step.rate.count].map(u64::from).into_iter().sum();
        self.steps.extend((births > 0).then_some((step.end, births)));
        self.total += births;
        // While the later steps alone have more than a few, the first one changes nothing. It dies before they do.
        while let Some(&(end, births)) = self.steps.front()
            && (step.end - end > longest_life(emitter) || self.total - births > FEW)
        {
            self.steps.pop_front();
            self.total -= births;
        }
    }

    /// The most that can be alive, if that is few. It allows for the emitter's steady state too, so that the answer
    /// does not change as it fills. The births of a population and of a sub-emitter are known only to the GPU.
    pub fn few_alive(&self, emitter: &Emitter, step: f64) -> Option<u32> {
        let window = (longest_life(emitter) + step).min(emitter.duration.map_or(f64::INFINITY, f64::from));
        let bursts = emitter.every.map_or(1.0, |every| (window / f64::from(every)).floor() + 1.0);
        let steady = (f64::from(emitter.rate) * window).ceil() + f64::from(emitter.burst) * bursts;
        let most = self.total.max(steady as u64);
        (emitter.population.is_none() && emitter.parent.is_none() && most <= FEW).then_some(most as u32)
    }
}
