//! The particles that are alive in all of an effect's instances together.

use super::{ending::last_trace_of_instance, estimate::Estimator};
use crate::effect::format::{Emitter, InstanceGroup};

/// The instances that a group's rate would keep running, if its capacity were no limit.
pub fn instances_wanted(emitters: &[Emitter], group: &InstanceGroup) -> f64 {
    if group.rate > 0.0 { f64::from(group.rate) * last_trace_of_instance(emitters, group) } else { 0.0 }
}

/// For each emitter.
pub fn populations(emitters: &[Emitter], groups: &[InstanceGroup]) -> Vec<f64> {
    let with_room = |group: &InstanceGroup| {
        let share = (f64::from(group.capacity()) / instances_wanted(emitters, group)).min(1.0);
        InstanceGroup { rate: group.rate * share as f32, ..group.clone() }
    };
    let groups: Vec<_> = groups.iter().map(with_room).collect();
    Estimator::all(emitters).map(|estimator| estimator.population() * estimator.copies(&groups)).collect()
}

pub fn population(emitters: &[Emitter], groups: &[InstanceGroup]) -> u64 {
    populations(emitters, groups).iter().sum::<f64>().round() as u64
}
