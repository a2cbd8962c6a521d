//! A frame's barriers and semaphores in a form for people and scripts to read.

use std::sync::Arc;

use super::{
    planner::{Hazard, OwnershipTransfer, PipelineBarrier, ResourceIndex},
    schedule::{Batch, Schedule, ScheduledNode, TimelineShift},
    semaphores::Semaphore,
    usage::{StageAccess, Use},
};
use crate::vulkan::{device::Queue, unique::UniqueId};

/// Tells one buffer or image from every other, in all frames.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ResourceId(UniqueId);

impl ResourceId {
    pub fn unique() -> Self {
        Self(UniqueId::new())
    }
}

/// What a resource holds. That decides whether a fault model may safely give a shader stale contents of it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Holds {
    /// Counts or offsets, so stale ones could send a shader outside its buffers.
    Offsets,
    /// What a draw needs, written afresh in each frame. Zeros or an earlier frame's contents keep that draw in bounds.
    DrawInputs,
    /// Values that shaders clamp before they index anything, so any bits are safe.
    Values,
}

impl Holds {
    pub fn is_safe_when_stale(self, for_a_draw: bool) -> bool {
        self == Self::Values || self == Self::DrawInputs && for_a_draw
    }
}

/// How a plan refers to a resource.
pub struct ResourceName {
    pub id: ResourceId,
    pub name: Arc<str>,
    pub side: Option<char>,
    pub holds: Holds,
    pub is_image: bool,
}

/// The nodes of one frame, in the order that they are recorded.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Plan {
    /// The nodes of one pass follow each other, except that with two queues some copies to the CPU come early.
    pub stages: Vec<Stage>,
    pub(crate) batches: Vec<Batch>,
    /// The CPU waits for the frame so many before this one. `None` if a host does its own waiting.
    pub(crate) frames_in_flight: Option<usize>,
    pub(crate) models_a_fault: bool,
    /// The resources that both queues may use with no transfer of ownership.
    pub(crate) concurrent: Vec<ResourceId>,
}

impl Plan {
    /// `passes` has the pass of each node, and `names` what each [`ResourceIndex`] refers to.
    pub(crate) fn new(schedule: Schedule, passes: impl Iterator<Item = &'static str>, names: &[ResourceName]) -> Self {
        let stages = schedule.nodes.into_iter().zip(passes).map(|(node, pass)| Stage::new(node, pass, names));
        Self { stages: stages.collect(), batches: schedule.batches, ..Self::default() }
    }

    /// Whether the frame acts out a [`FaultModel`](crate::sync::FaultModel), for which it may have extra nodes.
    pub fn models_a_fault(&self) -> bool {
        self.models_a_fault
    }

    /// Each wait for a semaphore, in order.
    pub fn semaphores(&self) -> Vec<Semaphore> {
        let mut all = Vec::from_iter(self.frames_in_flight.map(|_| Semaphore::HOST));
        for batch in &self.batches {
            let before = Some(batch.nodes.start);
            all.extend(batch.waits_for_queue.map(|_| Semaphore { before, ..Semaphore::between_queues(batch.queue) }));
            all.extend(batch.waits_for_image.then_some(Semaphore { before, ..Semaphore::ACQUIRED }));
            all.extend(batch.presents.then_some(Semaphore::DRAWN));
        }
        all
    }
}

/// The plan that a frame ran by. Frames that repeat each other share one, apart from its timeline values.
#[derive(Clone, Default)]
pub struct SharedPlan {
    pub plan: Arc<Plan>,
    pub shift: TimelineShift,
}

impl SharedPlan {
    /// A copy with the frame's own timeline values, and its own readback buffer.
    pub fn to_plan(&self) -> Plan {
        let mut plan = Plan::clone(&self.plan);
        plan.batches.iter_mut().for_each(|batch| *batch = self.shift.batch(batch));
        let read_by_host = plan.stages.last().and_then(|last| last.uses.iter().find(|it| it.uses == [Use::HostRead]));
        let (shared, own) = (read_by_host.map(|readback| readback.resource_id), ResourceId::unique());
        for Stage { uses, barriers, .. } in &mut plan.stages {
            let ids =
                uses.iter_mut().map(|it| &mut it.resource_id).chain(barriers.iter_mut().map(|it| &mut it.resource_id));
            ids.filter(|id| Some(**id) == shared).for_each(|id| *id = own);
        }
        plan
    }
}

/// A node of the frame graph: the commands between two barrier calls, which may run in any order or at once. It is not
/// a pipeline stage.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Stage {
    /// The timed pass that it belongs to.
    pub pass: &'static str,
    /// Its debug label.
    pub name: String,
    /// Where it runs.
    pub queue: Queue,
    /// Recorded just before it, in one call.
    pub barriers: Vec<Barrier>,
    /// What it touches.
    pub uses: Vec<ResourceUse>,
}

impl Stage {
    fn new(ScheduledNode { uses: node, barriers }: ScheduledNode, pass: &'static str, names: &[ResourceName]) -> Self {
        let mut stage = Self { pass, name: node.name.to_string(), queue: node.queue, barriers: vec![], uses: vec![] };
        let mut barriers = barriers.into_iter().peekable();
        for (index, uses) in node.uses {
            let used = ResourceUse::new(&names[index.0], uses);
            if let Some((_, barrier)) = barriers.next_if(|(guarded, _)| *guarded == index) {
                stage.barriers.push(Barrier::new(&node.name, node.queue, &used, index, barrier));
            }
            stage.uses.push(used);
        }
        stage
    }
}

/// What a node does with one resource.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ResourceUse {
    /// Its name, such as `hdr`.
    pub resource: Arc<str>,
    /// `A` or `B`, for one of a ping-pong pair.
    pub side: Option<char>,
    /// Whether it reads the resource.
    pub reads: bool,
    /// Whether it writes the resource.
    pub writes: bool,
    pub(crate) resource_id: ResourceId,
    pub(crate) holds: Holds,
    pub(crate) is_image: bool,
    pub(crate) uses: Vec<Use>,
}

impl ResourceUse {
    pub(crate) fn new(resource: &ResourceName, uses: Vec<Use>) -> Self {
        Self {
            resource: resource.name.clone(),
            side: resource.side,
            reads: uses.iter().any(|usage| !usage.reads().is_empty()),
            writes: uses.iter().any(|usage| !usage.writes().is_empty()),
            resource_id: resource.id,
            holds: resource.holds,
            is_image: resource.is_image,
            uses,
        }
    }
}

/// One buffer or image barrier.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Barrier {
    /// `node:verb:resource`, where the verb is what the node does: `reads`, `writes`, `releases` or `acquires`. It is
    /// the same in every frame and run, and may differ in another version of Lutin.
    pub id: String,
    /// The resource that it guards.
    pub resource: Arc<str>,
    /// `A` or `B`, for one of a ping-pong pair.
    pub side: Option<char>,
    /// What would go wrong without it.
    pub hazard: Hazard,
    /// The node that it waits for. Empty at a resource's first use.
    pub after: String,
    /// Whether that node is in an earlier frame.
    pub crosses_frames: bool,
    /// Where it is recorded.
    pub queue: Queue,
    /// Set if it is one half of a queue family ownership transfer.
    pub transfer: Option<OwnershipTransfer>,
    node: Arc<str>,
    pub(crate) resource_id: ResourceId,
    pub(crate) resource_index: ResourceIndex,
    /// Whether it is a `VkMemoryBarrier2`, which covers every resource. Only a frame file has those.
    pub(crate) is_global: bool,
    /// What is recorded.
    pub(crate) planned: PipelineBarrier,
}

/// One side of a barrier, in Vulkan's own words.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Scope {
    /// Such as `DRAW_INDIRECT | COMPUTE_SHADER`, or `NONE`.
    pub stages: String,
    /// Such as `SHADER_STORAGE_READ`, or `NONE`.
    pub access: String,
    /// For an image.
    pub layout: Option<String>,
}

impl Barrier {
    pub(crate) fn new(
        node: &Arc<str>,
        queue: Queue,
        used: &ResourceUse,
        resource_index: ResourceIndex,
        planned: PipelineBarrier,
    ) -> Self {
        let verb = match planned.transfer {
            Some(OwnershipTransfer::Release) => "releases",
            Some(OwnershipTransfer::Acquire) => "acquires",
            None if used.writes => "writes",
            None => "reads",
        };
        Self {
            id: format!("{node}:{verb}:{}", used.resource),
            resource: used.resource.clone(),
            side: used.side,
            hazard: planned.hazard,
            after: planned.waits_for.node.to_string(),
            crosses_frames: planned.waits_for.in_earlier_frame,
            queue,
            transfer: planned.transfer,
            node: node.clone(),
            resource_id: used.resource_id,
            resource_index,
            is_global: false,
            planned,
        }
    }

    /// Why it is there, in one sentence.
    pub fn why(&self) -> String {
        let Self { node, resource, after, queue, .. } = self;
        let earlier = if self.crosses_frames { format!("an earlier frame's {after}") } else { after.clone() };
        let layout = if self.planned.changes_layout() { ", and the layout must change" } else { "" };
        let had_layout = self.planned.layouts.is_some_and(|layouts| layouts.old != ash::vk::ImageLayout::UNDEFINED);
        match self.hazard {
            Hazard::ReadAfterWrite => {
                format!("{node} reads {resource}, so what {earlier} wrote there must be finished and visible{layout}.")
            }
            Hazard::WriteAfterRead => {
                format!("{node} overwrites {resource}, so {earlier} must have finished reading it{layout}.")
            }
            Hazard::WriteAfterWrite => {
                format!("{node} overwrites {resource}, so what {earlier} wrote there must not land later{layout}.")
            }
            Hazard::LayoutTransition if after.is_empty() && had_layout => {
                format!("{node} needs {resource} in another layout.")
            }
            Hazard::LayoutTransition if after.is_empty() => {
                format!("{node} is first to use {resource}, which has no layout yet.")
            }
            Hazard::LayoutTransition => {
                format!("{node} needs {resource} in another layout, which must not change until {earlier} is done.")
            }
            Hazard::QueueOwnership if self.transfer == Some(OwnershipTransfer::Release) => {
                let other = queue.other();
                let when = if after.is_empty() { String::new() } else { format!(" once {earlier} is done") };
                format!("The {other} queue is to have {resource}, so this one releases it{when}.")
            }
            Hazard::QueueOwnership => {
                let other = queue.other();
                format!("The {other} queue has released {resource}, so {node} must acquire it or find it undefined.")
            }
        }
    }

    /// What it waits for.
    pub fn source(&self) -> Scope {
        Scope::new(self.planned.source, self.planned.layouts.map(|layouts| layouts.old))
    }

    /// What it makes wait.
    pub fn destination(&self) -> Scope {
        Scope::new(self.planned.destination, self.planned.layouts.map(|layouts| layouts.new))
    }
}

impl Scope {
    fn new(mask: StageAccess, layout: Option<ash::vk::ImageLayout>) -> Self {
        let names = |flags: String| if flags.is_empty() { "NONE".to_owned() } else { flags };
        Self {
            stages: names(format!("{:?}", mask.stages)),
            access: names(format!("{:?}", mask.access)),
            layout: layout.map(|layout| format!("{layout:?}")),
        }
    }
}
