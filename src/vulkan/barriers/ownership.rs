//! Decides where a frame's buffers move from one queue to the other.
//!
//! A buffer belongs to one queue family at a time. This adds a node for each release. The acquire needs none, because
//! it becomes the barrier before the buffer's next use.

use std::collections::BTreeSet;

use super::{
    planner::{History, NodeUses, Owner, ResourceIndex, TimelineValue},
    usage::Use,
};
use crate::vulkan::device::Queue;

/// `nodes`, with releases among them. The graphics queue releases those of `handed_back` that it owns as soon as it is
/// done with them all. Releasing them in the next frame would make the compute queue wait for the whole of this one.
pub fn with_releases(histories: &[History], nodes: Vec<NodeUses>, handed_back: &[ResourceIndex]) -> Vec<NodeUses> {
    let mut frame = Frame { owners: histories.iter().map(|history| history.owner).collect(), nodes: Vec::new() };
    let wanted_back: BTreeSet<_> = handed_back.iter().collect();
    let last_use = nodes.iter().rposition(|node| node.uses.iter().any(|(used, _)| wanted_back.contains(used)));
    // For each run of nodes on one queue, the index of its first node and the resources that it uses.
    let (mut runs, mut first) = (Vec::new(), 0);
    for run in nodes.chunk_by(|a, b| a.queue == b.queue) {
        runs.push((first, run.iter().flat_map(|node| &node.uses).map(|(used, _)| *used).collect::<Vec<_>>()));
        first += run.len();
    }

    for (index, node) in nodes.into_iter().enumerate() {
        if let Some((_, used)) = runs.iter().find(|(first, _)| *first == index) {
            frame.bring_to(node.queue, used);
        }
        frame.push(node);
        if Some(index) == last_use {
            frame.release_from(Queue::Graphics, handed_back);
        }
    }
    frame.nodes
}

/// The nodes so far, and each resource's owner after them.
struct Frame {
    nodes: Vec<NodeUses>,
    owners: Vec<Owner>,
}

impl Frame {
    /// Makes `resources` ready for `queue` to use or acquire.
    fn bring_to(&mut self, queue: Queue, resources: &[ResourceIndex]) {
        // A release cannot be taken back. If this queue has given a buffer away and needs it first after all, then the
        // other queue must acquire it and release it again.
        let other = queue.other();
        let is_given_away = |owner| matches!(owner, Owner::InTransit { to, .. } if to == other);
        self.push_uses("pass-on", other, Use::PassOn, resources, is_given_away);
        self.release_from(other, resources);
    }

    fn release_from(&mut self, queue: Queue, resources: &[ResourceIndex]) {
        let name = format!("to-{}", queue.other());
        self.push_uses(&name, queue, Use::Release, resources, |owner| owner == Owner::Queue(queue));
    }

    /// Adds a node that makes one use of each of `resources` whose owner is `wanted`, if there are any.
    fn push_uses(
        &mut self,
        name: &str,
        queue: Queue,
        usage: Use,
        resources: &[ResourceIndex],
        wanted: impl Fn(Owner) -> bool,
    ) {
        let mut chosen: Vec<_> = resources.iter().copied().filter(|resource| wanted(self.owners[resource.0])).collect();
        chosen.sort_unstable();
        chosen.dedup();
        if !chosen.is_empty() {
            let uses = chosen.into_iter().map(|resource| (resource, vec![usage])).collect();
            self.push(NodeUses { name: name.into(), queue, uses });
        }
    }

    fn push(&mut self, node: NodeUses) {
        for (resource, uses) in &node.uses {
            self.owners[resource.0] = match uses[..] {
                // The value is chosen later, with the batches.
                [Use::Release] => Owner::InTransit { to: node.queue.other(), signal: TimelineValue::default() },
                _ => Owner::Queue(node.queue),
            };
        }
        self.nodes.push(node);
    }
}
