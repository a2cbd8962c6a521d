//! When emitters that are left to themselves come to an end. Times are in seconds, and infinite for never.

use super::estimate::parent_of;
use crate::effect::format::{Emitter, FOREVER, InstanceGroup};

fn own_last_birth(emitter: &Emitter) -> f64 {
    let goes_on = emitter.has_rate() || emitter.population.is_some() || emitter.every.is_some() && emitter.burst > 0;
    f64::from(emitter.delay) + if goes_on { emitter.duration.map_or(f64::INFINITY, f64::from) } else { 0.0 }
}

/// `last_birth` is for the emitters that have no parent.
fn last_death(emitters: &[Emitter], index: usize, last_birth: fn(&Emitter) -> f64) -> f64 {
    let emitter = &emitters[index];
    let born = parent_of(emitters, index)
        .map_or_else(|| last_birth(emitter), |parent| last_death(emitters, parent, last_birth));
    born + if emitter.lifetime.max < FOREVER { emitter.lifetime.max.into() } else { f64::INFINITY }
}

/// The last birth that follows no other particle's event.
pub fn last_birth(emitters: &[Emitter]) -> f64 {
    emitters.iter().filter(|emitter| emitter.parent.is_none()).map(own_last_birth).fold(0.0, f64::max)
}

/// A time by which every particle has died, and every trail has run out.
pub fn last_trace(emitters: &[Emitter]) -> f64 {
    last_trace_after(emitters, own_last_birth)
}

/// The same for one instance of `group`.
pub fn last_trace_of_instance(emitters: &[Emitter], group: &InstanceGroup) -> f64 {
    last_trace(&Vec::from_iter(emitters.iter().filter(|it| group.emitters.contains(&it.name)).cloned()))
}

/// How long a birth can leave traces: the particle, its descendants and their trails.
pub fn longest_aftermath(emitters: &[Emitter]) -> f64 {
    last_trace_after(emitters, |_| 0.0)
}

fn last_trace_after(emitters: &[Emitter], last_birth: fn(&Emitter) -> f64) -> f64 {
    let lingers = |index: usize| f64::from(emitters[index].trail_outlives_by().unwrap_or(0.0));
    (0..emitters.len()).map(|index| last_death(emitters, index, last_birth) + lingers(index)).fold(0.0, f64::max)
}
