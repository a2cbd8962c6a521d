//! Plans a whole frame: its releases, its barriers, and the batches and semaphores that it is submitted with.
//!
//! A semaphore is waited for at the start of a batch and signalled at its end. So a batch starts at a node that must
//! wait for the other queue or for the display, and ends at a release.

use std::ops::Range;

use ash::vk::PipelineStageFlags2 as Stages;

use super::{
    ownership::with_releases,
    planner::{History, NodeUses, Owner, OwnershipTransfer, PipelineBarrier, ResourceIndex, TimelineValue, plan_node},
    semaphores::{SWAPCHAIN_STAGES, TIMELINE_STAGES},
    usage::Use,
};
use crate::vulkan::device::{PerQueue, Queue};

/// What the batches that have been planned so far do with the two timeline semaphores.
#[derive(Debug, Clone, Default)]
pub struct Timelines {
    /// The last value that each queue signals on its own timeline.
    signalled: PerQueue<TimelineValue>,
    /// The highest value that each queue waits for on the other's.
    awaited: PerQueue<TimelineValue>,
}

impl Timelines {
    /// For a release to the queue `to`, which `signal` follows: how many batches ago that was. `None` if the queue has
    /// already waited for it. A plan depends on a timeline in no other way.
    pub fn unawaited_age(&self, to: Queue, signal: TimelineValue) -> Option<u64> {
        (signal > self.awaited[to]).then(|| self.signalled[to.other()].0 - signal.0)
    }

    /// Adds `batches` again, which were planned when the timelines were at `then`.
    pub fn repeat(&mut self, batches: &[Batch], then: &Self) -> TimelineShift {
        let since = |queue| self.signalled[queue].0 - then.signalled[queue].0;
        let shift = TimelineShift(PerQueue { graphics: since(Queue::Graphics), compute: since(Queue::Compute) });
        for Batch { queue, waits_for_queue, signals, .. } in batches.iter().map(|batch| shift.batch(batch)) {
            self.awaited[queue] = waits_for_queue.unwrap_or(self.awaited[queue]);
            self.signalled[queue] = signals;
        }
        shift
    }
}

/// How far each queue's timeline has moved on since a plan was made.
#[derive(Debug, Clone, Copy, Default)]
pub struct TimelineShift(PerQueue<u64>);

impl TimelineShift {
    /// For a value of the timeline that `queue` signals.
    pub fn value(self, queue: Queue, value: TimelineValue) -> TimelineValue {
        TimelineValue(value.0 + self.0[queue])
    }

    pub fn batch(self, batch: &Batch) -> Batch {
        let waits_for_queue = batch.waits_for_queue.map(|value| self.value(batch.queue.other(), value));
        Batch { waits_for_queue, signals: self.value(batch.queue, batch.signals), ..batch.clone() }
    }
}

/// Nodes that go to a queue in one `VkSubmitInfo2`.
#[derive(Debug, Clone)]
pub struct Batch {
    pub queue: Queue,
    pub nodes: Range<usize>,
    /// A value of the other queue's timeline.
    pub waits_for_queue: Option<TimelineValue>,
    /// Whether it waits for a swapchain image, and whether presenting that image waits for it.
    pub waits_for_image: bool,
    pub presents: bool,
    /// A value of its own queue's timeline.
    pub signals: TimelineValue,
    /// The stage masks of the wait for the other queue, and of the signal that presenting waits for.
    pub wait_stages: Stages,
    pub present_stages: Stages,
}

pub struct ScheduledNode {
    pub uses: NodeUses,
    pub barriers: Vec<(ResourceIndex, PipelineBarrier)>,
}

#[derive(Default)]
pub struct Schedule {
    /// The nodes that were given, in the same order, and among them those that only transfer ownership.
    pub nodes: Vec<ScheduledNode>,
    /// Each batch comes after any that it waits for.
    pub batches: Vec<Batch>,
}

/// A pure function. It updates the histories and the timelines to the end of the frame. `handed_back` are the resources
/// that the compute queue is expected to want next.
pub fn plan_frame(
    histories: &mut [History],
    timelines: &mut Timelines,
    nodes: Vec<NodeUses>,
    handed_back: &[ResourceIndex],
) -> Schedule {
    let mut schedule = Schedule::default();
    for node in with_releases(histories, nodes, handed_back) {
        let signal = schedule.add_to_batch(&node, histories, timelines);
        schedule.nodes.push(ScheduledNode { barriers: plan_node(histories, &node, signal), uses: node });
    }
    schedule.name_layouts_of_releases();
    histories.iter_mut().for_each(History::end_frame);
    schedule
}

impl Schedule {
    /// Puts the next node in the last batch or in a new one, and returns the value which that batch signals.
    fn add_to_batch(&mut self, node: &NodeUses, histories: &[History], timelines: &mut Timelines) -> TimelineValue {
        let (queue, index) = (node.queue, self.nodes.len());
        let owners = || node.uses.iter().map(|(resource, _)| histories[resource.0].owner);
        let release_signals = owners().filter_map(|owner| match owner {
            Owner::InTransit { signal, .. } => Some(signal),
            _ => None,
        });
        // A wait holds back all the later batches of its queue too, so no value is waited for twice.
        let waits_for_queue = release_signals.max().filter(|&signal| signal > timelines.awaited[queue]);
        let waits_for_image = owners().any(|owner| owner == Owner::Display);
        let presents = node.has_use(Use::Present);

        let follows_release = self.nodes.last().is_some_and(|last| last.uses.has_use(Use::Release));
        let can_join = !follows_release && waits_for_queue.is_none() && !waits_for_image;
        if let Some(batch) = self.batches.last_mut().filter(|batch| can_join && batch.queue == queue) {
            batch.nodes.end += 1;
            batch.presents |= presents;
            return batch.signals;
        }

        timelines.awaited[queue] = waits_for_queue.unwrap_or(timelines.awaited[queue]);
        timelines.signalled[queue].0 += 1;
        let (nodes, signals) = (index..index + 1, timelines.signalled[queue]);
        let (wait_stages, present_stages) = (TIMELINE_STAGES, SWAPCHAIN_STAGES);
        self.batches.push(Batch {
            queue,
            nodes,
            waits_for_queue,
            waits_for_image,
            presents,
            signals,
            wait_stages,
            present_stages,
        });
        signals
    }

    /// An image's release names the layout of its next use, as its acquire will. After the frame's last use, that is
    /// taken to be its first again.
    fn name_layouts_of_releases(&mut self) {
        for index in 0..self.nodes.len() {
            let (before, rest) = self.nodes.split_at_mut(index);
            let (node, after) = rest.split_at_mut(1);
            for (resource, barrier) in &mut node[0].barriers {
                let (Some(layouts), Some(OwnershipTransfer::Release)) = (&mut barrier.layouts, barrier.transfer) else {
                    continue;
                };
                let mut later_uses = after.iter().chain(&*before).flat_map(|node| &node.uses.uses);
                layouts.new =
                    later_uses.find(|(used, _)| used == resource).map_or(layouts.new, |(_, uses)| uses[0].layout());
            }
        }
    }
}
