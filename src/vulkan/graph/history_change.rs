//! What a plan assumed of its resources, and what it did to them.
//!
//! Planning is a pure function of a graph and the histories of its resources. So a frame with the same graph, whose
//! resources have the same histories, has the same plan and leaves the same histories.

use std::sync::{Arc, atomic::Ordering};

use crate::{
    mutex::lock,
    vulkan::{
        barriers::{Batch, History, Owner, TimelineShift, Timelines},
        resources::{Resource, WeakResource},
    },
};

pub struct HistoryChange {
    /// In the order of the plan's resources.
    entries: Vec<Entry>,
    /// As they were before the frame.
    timelines: Timelines,
}

struct Entry {
    resource: WeakResource,
    is_used_on_compute: bool,
    before: Arc<History>,
    after: Arc<History>,
}

impl HistoryChange {
    /// Gives each of `resources` its history `after` the frame.
    pub(super) fn apply(resources: &[Resource], after: Vec<History>, timelines: Timelines) -> Self {
        let entry = |(resource, after): (&Resource, History)| {
            let (tracking, after) = (resource.tracking(), Arc::new(after));
            let before = std::mem::replace(&mut *lock(&tracking.history), after.clone());
            let is_used_on_compute = tracking.is_used_on_compute.load(Ordering::Relaxed);
            Entry { resource: resource.downgrade(), is_used_on_compute, before, after }
        };
        Self { entries: resources.iter().zip(after).map(entry).collect(), timelines }
    }

    /// If every resource is as it was before the frame, adds the frame and its `batches` once more to their histories
    /// and to `timelines`, and returns the resources. Otherwise it changes neither.
    pub(in crate::vulkan) fn repeat(
        &mut self,
        batches: &[Batch],
        timelines: &mut Timelines,
    ) -> Option<(Vec<Resource>, TimelineShift)> {
        let mut resources = Vec::with_capacity(self.entries.len());
        for entry in &mut self.entries {
            resources.push(entry.resource.upgrade().filter(|it| entry.holds_for(it, &self.timelines, timelines))?);
        }
        let shift = timelines.repeat(batches, &self.timelines);
        for (resource, Entry { after, .. }) in resources.iter().zip(&self.entries) {
            let mut after = after.clone();
            if let Owner::InTransit { to, signal } = after.owner {
                Arc::make_mut(&mut after).owner = Owner::InTransit { to, signal: shift.value(to.other(), signal) };
            }
            *lock(&resource.tracking().history) = after;
        }
        Some((resources, shift))
    }
}

impl Entry {
    /// Whether `resource` would get the same barriers with the timelines as they are `now` as it did `then`.
    fn holds_for(&mut self, resource: &Resource, then: &Timelines, now: &Timelines) -> bool {
        if let Resource::Readback(_) = resource {
            return true;
        }
        let tracking = resource.tracking();
        let history = lock(&tracking.history);
        let is_same = match (self.before.owner, history.owner) {
            (Owner::InTransit { to, signal: old }, Owner::InTransit { to: receiver, signal }) if to == receiver => {
                then.unawaited_age(to, old) == now.unawaited_age(to, signal) && history.has_same_uses(&self.before)
            }
            _ if Arc::ptr_eq(&history, &self.before) => true,
            _ if *history == self.before => {
                // The next time, comparing the addresses will do.
                self.before = history.clone();
                true
            }
            _ => false,
        };
        is_same && tracking.is_used_on_compute.load(Ordering::Relaxed) == self.is_used_on_compute
    }
}
