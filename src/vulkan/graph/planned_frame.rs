//! Completes a frame with its first uploads, its barriers and its batches.

use std::{collections::HashMap, mem, sync::Arc};

use ash::vk::{AccessFlags2 as Access, PipelineStageFlags2 as Stages};

use super::{
    bound::BufferSlice,
    command::{Command, Transfer},
    frame_graph::FrameGraph,
    history_change::HistoryChange,
    node::{Node, Pass},
    resolved_call::ResolvedCall,
    resolved_frame::{ResolvedFrame, ResolvedNode},
    uploads::Uploads,
};
use crate::{
    error::Result,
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
#[derive(Debug, Clone, Copy, Default, Hash)]
pub enum BarrierMasks {
    /// Only the stages and accesses of the uses on either side.
    #[default]
    Precise,
    /// All commands and all memory, to measure what precision is worth.
    CatchAll,
    /// The precise stages, and no access. This and the next are unsafe on purpose, for kernels that no race can harm.
    ExecutionOnly,
    /// No barrier at all.
    Absent,
}

/// How to plan and record a frame.
#[derive(Debug, Clone, Copy, Default, Hash)]
pub struct FrameOptions {
    pub masks: BarrierMasks,
    /// The name of some nodes whose barriers get other masks.
    pub exception: Option<(&'static str, BarrierMasks)>,
    /// Whether each pass waits for the one before it, even where it need not, so that each has its own time.
    pub isolates_passes: bool,
    /// Whether the buffers on one shelf are read back by one copy. The validation layer then names the shelf in what it
    /// reports, and not the buffer.
    pub joins_readbacks: bool,
    /// Whether it has timestamps and occlusion queries.
    pub has_queries: bool,
    /// Whether each node's barriers, and each part of its commands, are timed and counted on their own.
    pub times_parts: bool,
    /// As in [`Plan`].
    pub frames_in_flight: Option<usize>,
}

/// A frame that is ready to record.
pub struct PlannedFrame {
    pub(in crate::vulkan) nodes: Vec<Node>,
    /// The dispatches and draws of each node.
    pub(in crate::vulkan) calls: Vec<Vec<ResolvedCall>>,
    /// The barriers before each node, and the batches that they are submitted in.
    pub plan: Plan,
    /// What a [`ResourceIndex`] refers to.
    pub(in crate::vulkan) resources: Vec<Resource>,
    pub(in crate::vulkan) change: HistoryChange,
    pub(in crate::vulkan) uploads: Uploads,
    pub(in crate::vulkan) readback_size: u64,
    pub(in crate::vulkan) options: FrameOptions,
    /// Whether it gives resources their initial contents, which no later frame may do again.
    pub(in crate::vulkan) has_first_uploads: bool,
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
    /// Resolves and [plans](ResolvedFrame::plan) it.
    pub fn plan(self, options: FrameOptions, timelines: &mut Timelines) -> Result<PlannedFrame> {
        Ok(self.resolve()?.plan(options, timelines))
    }
}

impl ResolvedFrame {
    /// Plans the barriers and batches. That adds the frame to `timelines` and to each resource's history, so frames
    /// must be submitted in the order that they are planned, and none may be left out.
    pub(in crate::vulkan) fn plan(mut self, options: FrameOptions, timelines: &mut Timelines) -> PlannedFrame {
        let has_first_uploads = self.add_first_uploads();
        let Self { graph, nodes: given } = self;

        let (resources, node_uses) = index_resources(&given);
        let indices = (0..resources.len()).map(ResourceIndex);
        let handed_back: Vec<_> = indices.filter(|index| graph.is_handed_back(resources[index.0].tracking())).collect();
        let mut histories: Vec<_> = resources.iter().map(|it| History::clone(&lock(&it.tracking().history))).collect();
        let timelines_before = timelines.clone();
        let schedule = barriers::plan_frame(&mut histories, timelines, node_uses, &handed_back);
        let change = HistoryChange::apply(&resources, histories, timelines_before);

        let mut given = given.into_iter().peekable();
        let scheduled = schedule.nodes.iter().map(|node| &node.uses).map(|NodeUses { name, queue, .. }| {
            match given.next_if(|node| Arc::ptr_eq(&node.name, name)) {
                Some(ResolvedNode { node, calls, .. }) => (node, calls),
                None => (Node::new(Pass::release_from(*queue), name.clone(), *queue, Vec::new()), Vec::new()),
            }
        });
        let (nodes, calls): (Vec<_>, _) = scheduled.unzip();
        let names: Vec<_> = resources.iter().map(name_of).collect();
        let mut plan = Plan::new(schedule, nodes.iter().map(|node| node.pass.0), &names);
        plan.frames_in_flight = options.frames_in_flight;
        for node in &mut plan.stages {
            node.uses.retain(|used| !graph.placeholders.contains(used.resource_id));
            let masks =
                options.exception.filter(|(name, _)| *name == node.name).map_or(options.masks, |(_, masks)| masks);
            node.barriers.retain_mut(|barrier| set_masks(&mut barrier.planned, masks));
        }
        let FrameGraph { uploads, readback_size, .. } = graph;
        PlannedFrame { nodes, calls, plan, resources, change, uploads, readback_size, options, has_first_uploads }
    }

    /// Each queue starts by uploading the initial contents of the resources that it is the first to use. Returns
    /// whether there are any.
    fn add_first_uploads(&mut self) -> bool {
        let (mut commands, uploads) = (HashMap::<Queue, Vec<Command>>::new(), &mut self.graph.uploads);
        for node in &self.nodes {
            for (resource, _) in &node.uses {
                let contents = mem::replace(&mut *lock(&resource.tracking().to_upload), Contents::Undefined);
                let command = match (resource, contents) {
                    (Resource::Buffer(buffer), Contents::Zeros) => Command::zero(buffer),
                    (Resource::Buffer(buffer), Contents::Bytes(bytes)) => {
                        Command::copy(uploads.push(&bytes), BufferSlice::whole(buffer))
                    }
                    (Resource::Image(image), Contents::Bytes(bytes)) => {
                        Command::Transfer(Transfer::CopyToImage { from: uploads.push(&bytes), to: image.clone() })
                    }
                    _ => continue,
                };
                commands.entry(node.queue).or_default().push(command);
            }
        }
        let has_any = !commands.is_empty();
        for queue in Queue::BOTH {
            let first = self.nodes.iter().position(|node| node.queue == queue);
            if let Some((commands, first)) = commands.remove(&queue).zip(first) {
                let node = self.graph.resolve_node(Node::new(Pass::UPLOAD, "first-upload", queue, commands));
                self.nodes.insert(first, node);
            }
        }
        has_any
    }
}

/// Numbers the resources that `nodes` use, and groups each node's uses by resource, as the planner takes them.
fn index_resources(nodes: &[ResolvedNode]) -> (Vec<Resource>, Vec<NodeUses>) {
    let mut resources = Vec::new();
    // Each with its place among the uses of the last node that had it.
    let mut indices = HashMap::<ResourceId, (ResourceIndex, usize)>::new();
    let mut all_uses = Vec::new();
    for node in nodes {
        let mut uses = Vec::<(ResourceIndex, Vec<Use>)>::new();
        for (resource, usage) in &node.uses {
            let (index, place) = indices.entry(resource.tracking().id).or_insert_with(|| {
                resources.push(resource.clone());
                (ResourceIndex(resources.len() - 1), 0)
            });
            match uses.get_mut(*place).filter(|(known, _)| known == index) {
                Some((_, earlier_uses)) => earlier_uses.push(*usage),
                None => {
                    *place = uses.len();
                    uses.push((*index, vec![*usage]));
                }
            }
        }
        all_uses.push(NodeUses { name: node.name.clone(), queue: node.queue, uses });
    }
    (resources, all_uses)
}

fn name_of(resource: &Resource) -> ResourceName {
    let Tracking { id, label, .. } = resource.tracking();
    let is_image = matches!(resource, Resource::Image(_));
    ResourceName { id: *id, name: label.name.clone(), side: label.side, holds: label.holds, is_image }
}

/// Returns whether the barrier stays.
fn set_masks(barrier: &mut PipelineBarrier, masks: BarrierMasks) -> bool {
    match masks {
        BarrierMasks::Precise => {}
        BarrierMasks::CatchAll => catch_all(barrier),
        BarrierMasks::ExecutionOnly => {
            (barrier.source.access, barrier.destination.access) = (Access::NONE, Access::NONE)
        }
        BarrierMasks::Absent => return false,
    }
    true
}

fn catch_all(barrier: &mut PipelineBarrier) {
    let everything = StageAccess::new(Stages::ALL_COMMANDS, Access::MEMORY_READ | Access::MEMORY_WRITE);
    if barrier.transfer != Some(OwnershipTransfer::Acquire) {
        barrier.source = everything;
    }
    if barrier.transfer != Some(OwnershipTransfer::Release) {
        // ALL_COMMANDS does not include the host.
        barrier.destination = everything | StageAccess::execution_only(barrier.destination.stages & Stages::HOST);
    }
}
