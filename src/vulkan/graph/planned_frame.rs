//! Completes a frame graph with its uploads, its readback, its barriers and its batches.

use std::{
    collections::HashMap,
    mem,
    sync::{Arc, atomic::Ordering},
};

use ash::vk::{AccessFlags2 as Access, PipelineStageFlags2 as Stages};

use super::{
    bound::{Bound, BufferSlice, Uploads},
    command::{Command, Transfer},
    frame_graph::FrameGraph,
    node::{Node, Pass},
};
use crate::{
    error::{Error, ErrorKind, Result},
    mutex::lock,
    vulkan::{
        barriers::{
            self, History, NodeUses, OwnershipTransfer, PipelineBarrier, Plan, ResourceId, ResourceIndex, ResourceName,
            Semaphore, StageAccess, Timelines, Use,
        },
        device::Queue,
        resources::{Contents, Resource, Tracking},
    },
};

/// Which masks a frame's barriers get.
#[derive(Debug, Clone, Copy)]
pub enum BarrierMasks {
    /// Only the stages and accesses of the uses on either side.
    Precise,
    /// All commands and all memory, to measure what precision is worth.
    CatchAll,
}

/// A frame that is ready to record.
pub struct PlannedFrame {
    pub(in crate::vulkan) nodes: Vec<Node>,
    /// The barriers before each of the nodes, and the batches that they are submitted in.
    pub plan: Plan,
    /// What a [`ResourceIndex`] refers to.
    pub(in crate::vulkan) resources: Vec<Resource>,
    pub(in crate::vulkan) uploads: Uploads,
    pub(in crate::vulkan) readback_size: u64,
    /// Whether each pass waits for the one before it, even where it need not, so that each has its own time.
    pub isolates_passes: bool,
}

impl PlannedFrame {
    /// For tests: removes a barrier, or a queue's wait for the other one.
    pub(in crate::vulkan) fn leave_out(&mut self, id: &str) {
        self.plan.stages.iter_mut().for_each(|node| node.barriers.retain(|barrier| barrier.id != id));
        for batch in self.plan.batches.iter_mut().filter(|batch| Semaphore::between_queues(batch.queue).id == id) {
            batch.waits_for_queue = None;
        }
    }
}

impl FrameGraph {
    /// Plans the barriers and batches. That adds the frame to `timelines` and to each resource's history, so frames
    /// must be submitted in the order that they are planned, and none may be left out.
    ///
    /// Under validation, it fails if a call's declared uses are not what its shaders do.
    pub fn plan(mut self, masks: BarrierMasks, timelines: &mut Timelines) -> Result<PlannedFrame> {
        if !self.mismatches.is_empty() {
            let message = format!("a declared use does not match its shader: {}", self.mismatches.join("; "));
            return Err(Error::new(ErrorKind::Validation, message));
        }
        self.add_readback();
        self.add_first_uploads();

        let (resources, node_uses) = index_resources(&self.nodes);
        let indices = (0..resources.len()).map(ResourceIndex);
        let handed_back: Vec<_> = indices.filter(|index| self.is_handed_back(&resources[index.0])).collect();
        let mut histories: Vec<_> = resources.iter().map(|it| mem::take(&mut *lock(&it.tracking().history))).collect();
        let schedule = barriers::plan_frame(&mut histories, timelines, node_uses, &handed_back);
        for (resource, history) in resources.iter().zip(histories) {
            *lock(&resource.tracking().history) = history;
        }

        let (mut given, mut nodes) = (self.nodes.into_iter(), Vec::new());
        for NodeUses { name, queue, .. } in schedule.nodes.iter().map(|node| &node.uses) {
            let is_next = given.as_slice().first().is_some_and(|node| Arc::ptr_eq(&node.name, name));
            let added = || Node::empty(Pass::release_from(*queue), name.clone(), *queue);
            nodes.extend(if is_next { given.next() } else { Some(added()) });
        }
        let names: Vec<_> = resources.iter().map(name_of).collect();
        let mut plan = Plan::new(schedule, nodes.iter().map(|node| node.pass.0), &names);
        for node in &mut plan.stages {
            node.uses.retain(|used| !self.placeholders.contains(used.resource_id));
            node.barriers.iter_mut().for_each(|barrier| set_masks(&mut barrier.planned, masks));
        }
        let Self { uploads, readback_size, .. } = self;
        Ok(PlannedFrame { nodes, plan, resources, uploads, readback_size, isolates_passes: false })
    }

    /// Whether the resource goes back to the compute queue once the graphics queue is done with it.
    fn is_handed_back(&self, resource: &Resource) -> bool {
        self.has_two_queues && resource.tracking().is_used_on_compute.load(Ordering::Relaxed)
    }

    /// Ends the frame with the copies to the host. A buffer that is handed back is copied just before that instead, or
    /// the compute queue would have to wait for the end of the frame.
    fn add_readback(&mut self) {
        let copies = mem::take(&mut self.readback_copies);
        let is_early = |(from, _): &(Bound, u64)| from.resource().is_some_and(|from| self.is_handed_back(&from));
        let (early, late): (Vec<_>, Vec<_>) = copies.into_iter().partition(is_early);
        let uses_handed_back = |node: &Node| node.uses.iter().any(|(resource, _)| self.is_handed_back(resource));
        let after_last_use = self.nodes.iter().rposition(uses_handed_back).map_or(0, |index| index + 1);

        let mut last_copy = None;
        for (name, copies, position) in [("early-readback", early, Some(after_last_use)), ("readback", late, None)] {
            if !copies.is_empty() {
                let copy = |(from, offset)| Command::Transfer(Transfer::ReadBack { from, offset });
                let node = self.new_node(Pass::READBACK, name, Queue::Graphics, copies.into_iter().map(copy));
                let position = *last_copy.insert(position.unwrap_or(self.nodes.len()));
                self.nodes.insert(position, node);
            }
        }
        let Some(last_copy) = last_copy else { return };

        // The host has finished with the readback buffer before the frame is submitted, so it starts with no history.
        // The copies fill separate ranges of it, so they need no barrier between them and count as one write.
        let readback = Tracking::new("readback".into(), History::new_buffer(), Contents::Undefined);
        let readback = Resource::Readback(Arc::new(readback));
        self.nodes[last_copy].uses.push((readback.clone(), Use::CopyTo));
        // Waiting for the frame shows that the copies are done, but only a barrier makes them visible to the host.
        let uses = vec![(readback, Use::HostRead)];
        self.nodes.push(Node { uses, ..Node::empty(Pass::READBACK, "host".into(), Queue::Graphics) });
    }

    /// Each queue starts by uploading the initial contents of the resources that it is the first to use.
    fn add_first_uploads(&mut self) {
        let mut commands = HashMap::<Queue, Vec<Command>>::new();
        for node in &self.nodes {
            for (resource, _) in &node.uses {
                let contents = mem::replace(&mut *lock(&resource.tracking().to_upload), Contents::Undefined);
                let command = match (resource, contents) {
                    (Resource::Buffer(buffer), Contents::Zeros) => Command::zero(buffer),
                    (Resource::Buffer(buffer), Contents::Bytes(bytes)) => {
                        Command::copy(self.uploads.push(&bytes), BufferSlice::whole(buffer))
                    }
                    (Resource::Image(image), Contents::Bytes(bytes)) => {
                        Command::Transfer(Transfer::CopyToImage { from: self.uploads.push(&bytes), to: image.clone() })
                    }
                    _ => continue,
                };
                commands.entry(node.queue).or_default().push(command);
            }
        }
        for queue in Queue::BOTH {
            let first = self.nodes.iter().position(|node| node.queue == queue);
            if let Some((commands, first)) = commands.remove(&queue).zip(first) {
                let node = self.new_node(Pass::UPLOAD, "first-upload", queue, commands);
                self.nodes.insert(first, node);
            }
        }
    }
}

/// Numbers the resources that `nodes` use, and groups each node's uses by resource, as the planner takes them.
fn index_resources(nodes: &[Node]) -> (Vec<Resource>, Vec<NodeUses>) {
    let mut resources = Vec::new();
    let mut indices = HashMap::<ResourceId, ResourceIndex>::new();
    let mut all_uses = Vec::new();
    for node in nodes {
        let mut uses = Vec::<(ResourceIndex, Vec<Use>)>::new();
        for (resource, usage) in &node.uses {
            let index = *indices.entry(resource.tracking().id).or_insert_with(|| {
                resources.push(resource.clone());
                ResourceIndex(resources.len() - 1)
            });
            match uses.iter_mut().find(|(known, _)| *known == index) {
                Some((_, earlier_uses)) => earlier_uses.push(*usage),
                None => uses.push((index, vec![*usage])),
            }
        }
        all_uses.push(NodeUses { name: node.name.clone(), queue: node.queue, uses });
    }
    (resources, all_uses)
}

fn name_of(resource: &Resource) -> ResourceName {
    let Tracking { id, label, .. } = resource.tracking();
    ResourceName { id: *id, name: label.name.clone(), side: label.side, holds: label.holds }
}

fn set_masks(barrier: &mut PipelineBarrier, masks: BarrierMasks) {
    let BarrierMasks::CatchAll = masks else { return };
    let everything = StageAccess::new(Stages::ALL_COMMANDS, Access::MEMORY_READ | Access::MEMORY_WRITE);
    if barrier.transfer != Some(OwnershipTransfer::Acquire) {
        barrier.source = everything;
    }
    if barrier.transfer != Some(OwnershipTransfer::Release) {
        // ALL_COMMANDS does not include the host.
        barrier.destination = everything | StageAccess::execution_only(barrier.destination.stages & Stages::HOST);
    }
}
