//! When emitters that are left to themselves come to an end. Times are in seconds, and infinite for never.

use super::estimate::parent_of;
use crate::effect::format::{Emitter, FOREVER};

fn own_last_birth(emitter: &Emitter) -> f64 {
    let goes_on = emitter.has_rate() || emitter.population.is_some() || emitter.every.is_some() && emitter.burst > 0;
    f64::from(emitter.delay) + if goes_on { emitter.duration.map_or(f64::INFINITY, f64::from) } else { 0.0 }
}

fn last_death(emitters: &[Emitter], index: usize) -> f64 {
    let emitter = &emitters[index];
    let born =
        parent_of(emitters, index).map_or_else(|| own_last_birth(emitter), |parent| last_death(emitters, parent));
    born + if emitter.lifetime.max < FOREVER { emitter.lifetime.max.into() } else { f64::INFINITY }
}

/// The last birth that follows no other particle's event.
pub fn last_birth(emitters: &[Emitter]) -> f64 {
    emitters.iter().filter(|emitter| emitter.parent.is_none()).map(own_last_birth).fold(0.0, f64::max)
}

/// A time by which every particle has died, and every trail has run out.
pub fn last_trace(emitters: &[Emitter]) -> f64 {
    let lingers = |emitter: &Emitter| emitter.trail_outlives_by().unwrap_or(0.0);
    let ends = (0..emitters.len()).map(|index| last_death(emitters, index) + f64::from(lingers(&emitters[index])));
    ends.fold(0.0, f64::max)
}
