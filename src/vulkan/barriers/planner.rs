//! The whole way from a resource's declared use to `vkCmdPipelineBarrier2`.
//!
//! 1. [`History`] remembers a resource's last write, and the reads since then.
//! 2. [`History::barrier_before`] compares the next use with that, one [`Hazard`] after another.
//! 3. [`plan_node`] does so for each resource that a node uses. It is a pure function.
//! 4. [`record`] turns the barriers before one node into one Vulkan call.

use std::{fmt, sync::Arc};

use ash::vk::{self, AccessFlags2 as Access, ImageLayout as Layout, PipelineStageFlags2 as Stages};

use super::{
    execution_chain::{ExecutionChain, ExecutionDependencies},
    usage::{StageAccess, Use},
};
use crate::vulkan::device::Queue;

/// A way for two uses of a resource to clash.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hazard {
    /// A read could see data from before the write.
    ReadAfterWrite,
    /// A write could change data that is still being read.
    WriteAfterRead,
    /// An older write could land on top of a newer one.
    WriteAfterWrite,
    /// An image would be used in the wrong layout.
    LayoutTransition,
    /// A queue family would use a buffer that another owns, and its contents would be undefined.
    QueueOwnership,
}

impl fmt::Display for Hazard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::ReadAfterWrite => "read-after-write",
            Self::WriteAfterRead => "write-after-read",
            Self::WriteAfterWrite => "write-after-write",
            Self::LayoutTransition => "layout-transition",
            Self::QueueOwnership => "queue-ownership",
        })
    }
}

/// One half of a queue family ownership transfer. Each half is a barrier, and a semaphore orders the two.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum OwnershipTransfer {
    /// Recorded on the queue that gives the buffer up.
    Release,
    /// Recorded on the queue that takes it.
    Acquire,
}

impl fmt::Display for OwnershipTransfer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Release => "release",
            Self::Acquire => "acquire",
        })
    }
}

/// A value of one queue's timeline semaphore. The queue's batches signal 1, 2, 3 and so on.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TimelineValue(pub u64);

/// Who may use a resource.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Owner {
    /// The first queue to use it becomes its owner.
    #[default]
    Nobody,
    Queue(Queue),
    /// Released, and not yet acquired. The other queue's timeline reaches `signal` once the release is done.
    InTransit {
        to: Queue,
        signal: TimelineValue,
    },
    /// A swapchain image that the display may still be showing.
    Display,
}

/// A resource, as an index into the histories given to [`plan_node`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct ResourceIndex(pub usize);

/// What one node of a frame does. Each resource appears once, with all the node's uses of it.
pub struct NodeUses {
    pub name: Arc<str>,
    pub queue: Queue,
    pub uses: Vec<(ResourceIndex, Vec<Use>)>,
}

impl NodeUses {
    pub fn has_use(&self, usage: Use) -> bool {
        self.uses.iter().any(|(_, uses)| uses.contains(&usage))
    }
}

/// The node that made an earlier use, so that a barrier can say what it waits for.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Origin {
    pub node: Arc<str>,
    pub in_earlier_frame: bool,
}

/// An image's layout before and after a barrier.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Layouts {
    pub old: Layout,
    pub new: Layout,
}

/// A barrier on one resource.
#[derive(Debug, Clone)]
pub struct PipelineBarrier {
    pub hazard: Hazard,
    pub source: StageAccess,
    pub destination: StageAccess,
    /// `None` for a buffer.
    pub layouts: Option<Layouts>,
    pub transfer: Option<OwnershipTransfer>,
    pub waits_for: Origin,
}

impl PipelineBarrier {
    /// One with no masks, whose reason is not known.
    pub fn blank() -> Self {
        let (source, destination, waits_for) = Default::default();
        Self { hazard: Hazard::ReadAfterWrite, source, destination, layouts: None, transfer: None, waits_for }
    }

    pub fn changes_layout(&self) -> bool {
        self.layouts.is_some_and(|layouts| layouts.old != layouts.new)
    }

    /// Whether the barrier itself may rewrite the resource.
    pub fn rewrites(&self) -> bool {
        self.changes_layout() || self.transfer.is_some()
    }

    /// The stages of its source and of its destination.
    pub fn stages(&self) -> (Stages, Stages) {
        (self.source.stages, self.destination.stages)
    }
}

/// What has happened to a resource. It lasts from frame to frame, because the queue does not pause between frames.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct History {
    pub owner: Owner,
    /// `None` for a buffer.
    layout: Option<Layout>,
    last_write: Option<Write>,
    /// The reads since the last write.
    reads: Option<Reads>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
struct Write {
    mask: StageAccess,
    by: Origin,
    /// The destinations of the barriers that have made the write visible.
    visible_to: Vec<StageAccess>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
struct Reads {
    /// The stages that read, and the stages that other barriers already make wait for them.
    chain: ExecutionChain,
    latest_by: Origin,
}

/// One node's uses of one resource, sorted into what the hazards ask about.
struct NextUse {
    all: StageAccess,
    /// The uses that write.
    writers: StageAccess,
    /// The uses that read, and to which the last write is not yet visible.
    stale_readers: StageAccess,
    releases: bool,
    layouts: Option<Layouts>,
}

impl NextUse {
    fn changes_layout(&self) -> bool {
        self.layouts.is_some_and(|layouts| layouts.old != layouts.new)
    }

    /// A barrier that makes `waiting` wait for `source`.
    fn barrier(
        &self,
        hazard: Hazard,
        source: StageAccess,
        waiting: StageAccess,
        waits_for: &Origin,
    ) -> PipelineBarrier {
        // A layout transition rewrites the image, so every use has to wait for it.
        let destination = if self.changes_layout() { self.all } else { waiting };
        let (layouts, waits_for) = (self.layouts, waits_for.clone());
        PipelineBarrier { hazard, source, destination, layouts, transfer: None, waits_for }
    }
}

impl History {
    pub fn new_buffer() -> Self {
        Self::default()
    }

    pub fn new_image() -> Self {
        Self::image_in(Layout::UNDEFINED)
    }

    /// An image whose earlier uses have all finished.
    pub fn image_in(layout: Layout) -> Self {
        Self { layout: Some(layout), ..Self::default() }
    }

    /// An image that has just been used outside the frame graph, by something named `user`.
    pub fn after_outside_use(last: Use, user: &str) -> Self {
        let mut history = Self::new_image();
        history.note_uses(&[last], None, Origin { node: user.into(), in_earlier_frame: false });
        history
    }

    /// A swapchain image that has just been acquired.
    pub fn just_acquired() -> Self {
        // The presented picture is not needed again, and a new swapchain image has no layout at all.
        let layout = Some(Layout::UNDEFINED);
        Self { owner: Owner::Display, layout, ..Self::after_outside_use(Use::Present, "the display") }
    }

    /// The barrier that must come before `uses`, if any. The first hazard that applies covers the later ones too.
    fn barrier_before(&self, uses: &[Use]) -> Option<PipelineBarrier> {
        let next = NextUse {
            all: combined(uses, |_| true),
            writers: combined(uses, |usage| !usage.writes().is_empty()),
            stale_readers: combined(uses, |usage| self.would_read_stale_data(usage)),
            releases: uses.contains(&Use::Release),
            layouts: self.layouts_for(uses),
        };
        self.ownership_transfer(&next)
            .or_else(|| self.read_after_write(&next))
            .or_else(|| self.write_after_read(&next))
            .or_else(|| self.write_after_write(&next))
            .or_else(|| self.layout_transition(&next))
    }

    /// A release has only a source, which is all that this queue has done to the buffer. An acquire has only a
    /// destination. The semaphore between the two queues takes the place of the missing halves.
    fn ownership_transfer(&self, next: &NextUse) -> Option<PipelineBarrier> {
        let (transfer, source) = if next.releases {
            let written = self.last_write.as_ref().map_or(StageAccess::NONE, |write| write.mask);
            let read = self.reads.as_ref().map_or(Stages::NONE, |reads| reads.chain.stages());
            (OwnershipTransfer::Release, written | StageAccess::execution_only(read))
        } else if let Owner::InTransit { .. } = self.owner {
            (OwnershipTransfer::Acquire, StageAccess::NONE)
        } else {
            return None;
        };
        let last_read = self.reads.as_ref().map(|reads| &reads.latest_by);
        let last_use = last_read.or(self.last_write.as_ref().map(|write| &write.by)).cloned().unwrap_or_default();
        let barrier = next.barrier(Hazard::QueueOwnership, source, next.all, &last_use);
        Some(PipelineBarrier { transfer: Some(transfer), ..barrier })
    }

    /// A read needs a memory dependency: the last write must be made available, and visible to that kind of read.
    fn read_after_write(&self, next: &NextUse) -> Option<PipelineBarrier> {
        let write = self.last_write.as_ref()?;
        if next.stale_readers.is_none() {
            return None;
        }
        // If the node also overwrites the resource, it must wait for the reads since that write as well.
        let mut source = write.mask;
        let overwrites = !next.writers.is_none() || next.changes_layout();
        if overwrites && let Some(reads) = &self.reads {
            source.stages |= reads.chain.stages();
        }
        Some(next.barrier(Hazard::ReadAfterWrite, source, next.stale_readers | next.writers, &write.by))
    }

    /// A write must wait for earlier reads. Reads leave nothing to make available, so an execution dependency is
    /// enough.
    fn write_after_read(&self, next: &NextUse) -> Option<PipelineBarrier> {
        let reads = self.reads.as_ref()?;
        // The CPU has waited for a fence before it writes.
        if next.writers.is_none() || next.writers.stages == Stages::HOST {
            return None;
        }
        // An execution dependency is not tied to a resource, so another resource's barrier may already order the reads.
        // Reads in an earlier frame always get a barrier, so that each frame's plan is complete on its own.
        let is_already_ordered = !reads.latest_by.in_earlier_frame && reads.chain.is_waited_for_by(next.writers.stages);
        if is_already_ordered && !next.changes_layout() {
            return None;
        }
        let [source, waiting] = [reads.chain.stages(), next.writers.stages].map(StageAccess::execution_only);
        Some(next.barrier(Hazard::WriteAfterRead, source, waiting, &reads.latest_by))
    }

    /// A write needs a memory dependency on the last write, or the older data could reach memory later.
    fn write_after_write(&self, next: &NextUse) -> Option<PipelineBarrier> {
        let write = self.last_write.as_ref()?;
        // A read in between has already had the last write made available.
        if next.writers.is_none() || self.reads.is_some() {
            return None;
        }
        Some(next.barrier(Hazard::WriteAfterWrite, write.mask, next.writers, &write.by))
    }

    /// A layout transition needs a barrier even with no other hazard. It is a write, so it waits as a write does.
    fn layout_transition(&self, next: &NextUse) -> Option<PipelineBarrier> {
        if !next.changes_layout() {
            return None;
        }
        let (source, waits_for) = match (&self.reads, &self.last_write) {
            (Some(reads), _) => (StageAccess::execution_only(reads.chain.stages()), &reads.latest_by),
            (None, Some(write)) => (write.mask, &write.by),
            (None, None) => (StageAccess::NONE, &Origin::default()),
        };
        Some(next.barrier(Hazard::LayoutTransition, source, next.all, waits_for))
    }

    fn would_read_stale_data(&self, usage: Use) -> bool {
        let read = StageAccess::new(usage.stages(), usage.reads());
        let is_hidden = |write: &Write| !write.visible_to.iter().any(|visible| visible.contains(read));
        !read.access.is_empty() && self.last_write.as_ref().is_some_and(is_hidden)
    }

    fn layouts_for(&self, uses: &[Use]) -> Option<Layouts> {
        let current = self.layout?;
        let new = if uses == [Use::Release] { current } else { uses[0].layout() };
        assert!(uses.iter().all(|usage| usage.layout() == uses[0].layout()), "a node uses an image in only one layout");
        // A transition from UNDEFINED lets the driver throw the contents away instead of converting them. An acquire
        // must name the same layouts as its release.
        let is_acquire = matches!(self.owner, Owner::InTransit { .. });
        let discards = new != current && !is_acquire && uses.iter().all(|usage| usage.discards());
        Some(Layouts { old: if discards { Layout::UNDEFINED } else { current }, new })
    }

    /// Adds a node's `uses`, and the barrier that came before them, to the history.
    fn note_uses(&mut self, uses: &[Use], barrier: Option<&PipelineBarrier>, node: Origin) {
        let stages = combined(uses, |_| true).stages;
        let writes = uses.iter().fold(Access::NONE, |all, usage| all | usage.writes());
        self.layout = self.layouts_for(uses).map(|layouts| layouts.new);
        // The CPU's turn ends with a submission, which orders all that came before.
        if stages == Stages::HOST {
            (self.last_write, self.reads) = (None, None);
            return;
        }

        // A layout transition or an ownership transfer counts as a write with no access mask, because Vulkan makes it
        // available by itself.
        if !writes.is_empty() || barrier.is_some_and(PipelineBarrier::rewrites) {
            let mask = StageAccess::new(stages, writes);
            self.last_write = Some(Write { mask, by: node.clone(), visible_to: Vec::new() });
            self.reads = None;
        }
        if writes.is_empty() {
            if let (Some(write), Some(barrier)) = (&mut self.last_write, barrier) {
                write.visible_to.push(barrier.destination);
            }
            let earlier = self.reads.take().map(|reads| reads.chain).unwrap_or_default();
            self.reads = Some(Reads { chain: earlier.with_work(stages), latest_by: node });
        }
    }

    /// Whether the two are the same, apart from their owners.
    pub fn has_same_uses(&self, Self { owner: _, layout, last_write, reads }: &Self) -> bool {
        (&self.layout, &self.last_write, &self.reads) == (layout, last_write, reads)
    }

    pub fn end_frame(&mut self) {
        if let Some(write) = &mut self.last_write {
            write.by.in_earlier_frame = true;
        }
        if let Some(reads) = &mut self.reads {
            reads.latest_by.in_earlier_frame = true;
        }
    }
}

/// The stages and accesses of all the `uses` that are `wanted`.
fn combined(uses: &[Use], wanted: impl Fn(Use) -> bool) -> StageAccess {
    uses.iter().filter(|&&usage| wanted(usage)).fold(StageAccess::NONE, |all, usage| all | usage.mask())
}

/// The barriers to record before a node, whose batch signals `signal`. The histories are updated to the end of the
/// node.
pub fn plan_node(
    histories: &mut [History],
    node: &NodeUses,
    signal: TimelineValue,
) -> Vec<(ResourceIndex, PipelineBarrier)> {
    let mut barriers = Vec::new();
    for (resource, uses) in &node.uses {
        if let Some(barrier) = histories[resource.0].barrier_before(uses) {
            barriers.push((*resource, barrier));
        }
    }

    // The stage masks of these barriers order the earlier reads of every resource on this queue, not only their own.
    let dependencies = ExecutionDependencies::new(barriers.iter().map(|(_, barrier)| barrier.stages()));
    let on_this_queue = histories.iter_mut().filter(|history| history.owner != Owner::Queue(node.queue.other()));
    for reads in on_this_queue.filter_map(|history| history.reads.as_mut()) {
        reads.chain.add_barriers(&dependencies);
    }

    let mut in_order = barriers.iter().peekable();
    for (resource, uses) in &node.uses {
        let barrier = in_order.next_if(|(guarded, _)| guarded == resource).map(|(_, barrier)| barrier);
        let history = &mut histories[resource.0];
        history.note_uses(uses, barrier, Origin { node: node.name.clone(), in_earlier_frame: false });
        history.owner = match uses[..] {
            [Use::Release] => Owner::InTransit { to: node.queue.other(), signal },
            _ => Owner::Queue(node.queue),
        };
    }
    barriers
}

/// The Vulkan object that a barrier guards.
pub enum BarrierTarget {
    Buffer(vk::Buffer),
    Image(vk::Image, vk::ImageSubresourceRange),
}

/// The index of the queue family that the commands run on, and that of the other one.
#[derive(Clone, Copy)]
pub struct Families {
    pub own: u32,
    pub other: u32,
}

impl Families {
    /// For commands that all run on one queue. A barrier with two equal indices transfers no ownership.
    pub const IGNORED: Self = Self { own: vk::QUEUE_FAMILY_IGNORED, other: vk::QUEUE_FAMILY_IGNORED };

    /// A barrier's source family and destination family. A release and its acquire name the same two.
    fn of(self, transfer: Option<OwnershipTransfer>) -> (u32, u32) {
        match transfer {
            Some(OwnershipTransfer::Release) => (self.own, self.other),
            Some(OwnershipTransfer::Acquire) => (self.other, self.own),
            None => (vk::QUEUE_FAMILY_IGNORED, vk::QUEUE_FAMILY_IGNORED),
        }
    }
}

/// Records the barriers that come before one node, in one call.
///
/// # Safety
/// `commands` must be recording, outside rendering, on `device`. The targets must outlive the commands.
pub unsafe fn record(
    device: &ash::Device,
    commands: vk::CommandBuffer,
    families: Families,
    barriers: &[(BarrierTarget, PipelineBarrier)],
) {
    if barriers.is_empty() {
        return;
    }
    let (mut buffers, mut images) = (Vec::new(), Vec::new());
    for (target, PipelineBarrier { source, destination, layouts, transfer, .. }) in barriers {
        let (source_family, destination_family) = families.of(*transfer);
        match *target {
            BarrierTarget::Buffer(buffer) => buffers.push(
                vk::BufferMemoryBarrier2::default()
                    .src_stage_mask(source.stages)
                    .src_access_mask(source.access)
                    .dst_stage_mask(destination.stages)
                    .dst_access_mask(destination.access)
                    .src_queue_family_index(source_family)
                    .dst_queue_family_index(destination_family)
                    .buffer(buffer)
                    .size(vk::WHOLE_SIZE),
            ),
            BarrierTarget::Image(image, range) => {
                let layouts = layouts.expect("an image's history has a layout");
                images.push(
                    vk::ImageMemoryBarrier2::default()
                        .src_stage_mask(source.stages)
                        .src_access_mask(source.access)
                        .dst_stage_mask(destination.stages)
                        .dst_access_mask(destination.access)
                        .old_layout(layouts.old)
                        .new_layout(layouts.new)
                        .image(image)
                        .subresource_range(range),
                );
            }
        }
    }
    let info = vk::DependencyInfo::default().buffer_memory_barriers(&buffers).image_memory_barriers(&images);
    // SAFETY: the caller's promise.
    unsafe { device.cmd_pipeline_barrier2(commands, &info) };
}
