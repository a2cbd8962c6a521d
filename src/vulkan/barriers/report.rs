//! A frame's barriers in a form for people and scripts to read.

use std::sync::Arc;

use super::{
    planner::{Hazard, PipelineBarrier, ResourceIndex},
    usage::StageAccess,
};

/// The nodes of one frame, in the order that they are recorded.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Plan {
    /// The nodes of one pass follow each other.
    pub stages: Vec<Stage>,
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
    /// Recorded just before it, in one call.
    pub barriers: Vec<Barrier>,
    /// What it touches.
    pub uses: Vec<ResourceUse>,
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
}

/// One buffer or image barrier.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Barrier {
    /// `node:reads:resource` or `node:writes:resource`. It is the same in every frame and run, and may differ in
    /// another version of Lutin.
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
    node: Arc<str>,
    pub(crate) resource_index: ResourceIndex,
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
        used: &ResourceUse,
        resource_index: ResourceIndex,
        planned: PipelineBarrier,
    ) -> Self {
        Self {
            id: format!("{node}:{}:{}", if used.writes { "writes" } else { "reads" }, used.resource),
            resource: used.resource.clone(),
            side: used.side,
            hazard: planned.hazard,
            after: planned.waits_for.node.to_string(),
            crosses_frames: planned.waits_for.in_earlier_frame,
            node: node.clone(),
            resource_index,
            planned,
        }
    }

    /// Why it is there, in one sentence.
    pub fn why(&self) -> String {
        let Self { node, resource, after, .. } = self;
        let earlier = if self.crosses_frames { format!("an earlier frame's {after}") } else { after.clone() };
        let layout = if self.planned.changes_layout() { ", and the layout must change" } else { "" };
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
            Hazard::LayoutTransition if after.is_empty() => {
                format!("{node} is first to use {resource}, which has no layout yet.")
            }
            Hazard::LayoutTransition => {
                format!("{node} needs {resource} in another layout, which must not change until {earlier} is done.")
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
