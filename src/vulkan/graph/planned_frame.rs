//! Completes a frame graph with its uploads, its readback and its barriers.

use std::{collections::HashMap, mem};

use ash::vk::{AccessFlags2 as Access, PipelineStageFlags2 as Stages};

use super::{
    bound::{BufferSlice, Uploads},
    command::{Command, Transfer},
    frame_graph::FrameGraph,
    node::{Node, Pass},
};
use crate::{
    error::{Error, ErrorKind, Result},
    mutex::lock,
    vulkan::{
        barriers::{
            self, Barrier, NodeUses, PipelineBarrier, Plan, ResourceIndex, ResourceUse, Stage as PlannedNode,
            StageAccess, Use,
        },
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
    /// The barriers before each of the nodes.
    pub plan: Plan,
    /// What a [`ResourceIndex`] refers to.
    pub(in crate::vulkan) resources: Vec<Resource>,
    pub(in crate::vulkan) uploads: Uploads,
    pub(in crate::vulkan) readback_size: u64,
    /// The first node of the second batch, which waits for the swapchain image.
    pub(in crate::vulkan) second_batch: Option<usize>,
    /// Whether each pass waits for the one before it, even where it need not, so that each has its own time.
    pub isolates_passes: bool,
}

impl FrameGraph {
    /// Plans the barriers. That adds the frame to each resource's history, so frames must be submitted in the order
    /// that they are planned, and none may be left out.
    ///
    /// Under validation, it fails if a call's declared uses are not what its shaders do.
    pub fn plan(mut self, masks: BarrierMasks) -> Result<PlannedFrame> {
        if !self.mismatches.is_empty() {
            let message = format!("a declared use does not match its shader: {}", self.mismatches.join("; "));
            return Err(Error::new(ErrorKind::Validation, message));
        }
        self.add_readback();
        self.add_first_uploads();

        let (resources, node_uses) = index_resources(&self.nodes);
        let mut histories: Vec<_> = resources.iter().map(|it| mem::take(&mut *lock(&it.tracking().history))).collect();
        let barriers = barriers::plan_frame(&mut histories, &node_uses);
        for (resource, history) in resources.iter().zip(histories) {
            *lock(&resource.tracking().history) = history;
        }

        let mut plan = Plan::default();
        for ((node, node_uses), mut barriers) in self.nodes.iter().zip(&node_uses).zip(barriers) {
            let mut planned =
                PlannedNode { pass: node.pass.0, name: node.name.to_string(), barriers: vec![], uses: vec![] };
            for (index, uses) in &node_uses.uses {
                let resource = &resources[index.0];
                let used = describe(resource, uses);
                for (_, barrier) in barriers.extract_if(.., |(guarded, _)| guarded == index) {
                    planned.barriers.push(Barrier::new(&node.name, &used, *index, with_masks(barrier, masks)));
                }
                if !self.placeholders.contains(resource) {
                    planned.uses.push(used);
                }
            }
            plan.stages.push(planned);
        }
        let Self { nodes, uploads, readback_size, second_batch, .. } = self;
        Ok(PlannedFrame { nodes, plan, resources, uploads, readback_size, second_batch, isolates_passes: false })
    }

    fn add_readback(&mut self) {
        let copies = mem::take(&mut self.readback_copies);
        if copies.is_empty() {
            return;
        }
        self.add_node(Pass::READBACK, "readback", copies);
        // Waiting for the frame shows that the copies are done, but only a barrier makes them visible to the host.
        let mut host = self.new_node(Pass::READBACK, "host", []);
        host.uses.push((self.readback.clone(), Use::HostRead));
        self.nodes.push(host);
    }

    /// Starts the frame by uploading the initial contents of each resource that it is the first to use.
    fn add_first_uploads(&mut self) {
        let mut commands = Vec::new();
        for (resource, _) in self.nodes.iter().flat_map(|node| &node.uses) {
            let contents = mem::replace(&mut *lock(&resource.tracking().to_upload), Contents::Undefined);
            match (resource, contents) {
                (Resource::Buffer(buffer), Contents::Zeros) => commands.push(Command::zero(buffer)),
                (Resource::Buffer(buffer), Contents::Bytes(bytes)) => {
                    commands.push(Command::copy(self.uploads.push(&bytes), BufferSlice::whole(buffer)));
                }
                (Resource::Image(image), Contents::Bytes(bytes)) => {
                    let from = self.uploads.push(&bytes);
                    commands.push(Command::Transfer(Transfer::CopyToImage { from, to: image.clone() }));
                }
                _ => {}
            }
        }
        if !commands.is_empty() {
            let node = self.new_node(Pass::UPLOAD, "first-upload", commands);
            self.nodes.insert(0, node);
            self.second_batch = self.second_batch.map(|first| first + 1);
        }
    }
}

/// Numbers the resources that `nodes` use, and groups each node's uses by resource, as the planner takes them.
fn index_resources(nodes: &[Node]) -> (Vec<Resource>, Vec<NodeUses>) {
    let mut resources = Vec::new();
    let mut indices = HashMap::<*const Tracking, ResourceIndex>::new();
    let mut all_uses = Vec::new();
    for node in nodes {
        let mut uses = Vec::<(ResourceIndex, Vec<Use>)>::new();
        for (resource, usage) in &node.uses {
            let index = *indices.entry(resource.tracking()).or_insert_with(|| {
                resources.push(resource.clone());
                ResourceIndex(resources.len() - 1)
            });
            match uses.iter_mut().find(|(known, _)| *known == index) {
                Some((_, earlier_uses)) => earlier_uses.push(*usage),
                None => uses.push((index, vec![*usage])),
            }
        }
        all_uses.push(NodeUses { name: node.name.clone(), uses });
    }
    (resources, all_uses)
}

fn describe(resource: &Resource, uses: &[Use]) -> ResourceUse {
    let label = &resource.tracking().label;
    ResourceUse {
        resource: label.name.clone(),
        side: label.side,
        reads: uses.iter().any(|usage| !usage.reads().is_empty()),
        writes: uses.iter().any(|usage| !usage.writes().is_empty()),
    }
}

fn with_masks(barrier: PipelineBarrier, masks: BarrierMasks) -> PipelineBarrier {
    match masks {
        BarrierMasks::Precise => barrier,
        BarrierMasks::CatchAll => {
            let everything = StageAccess::new(Stages::ALL_COMMANDS, Access::MEMORY_READ | Access::MEMORY_WRITE);
            // ALL_COMMANDS does not include the host.
            let host = StageAccess::execution_only(barrier.destination.stages & Stages::HOST);
            PipelineBarrier { source: everything, destination: everything | host, ..barrier }
        }
    }
}
