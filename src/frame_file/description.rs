//! A frame file as plain data, which has been checked.

use std::sync::Arc;

use ash::vk::PipelineStageFlags2 as Stages;

use crate::vulkan::{
    Queue,
    barriers::{PipelineBarrier, ResourceId, ResourceIndex, ResourceName, Use},
};

pub struct Frame {
    /// Whether it follows itself, with no pause.
    pub repeats: bool,
    pub resources: Arc<[ResourceName]>,
    /// Those that were made with `SHARING_MODE_CONCURRENT`.
    pub concurrent: Vec<ResourceId>,
    pub commands: Vec<Command>,
}

#[derive(Default)]
pub struct Command {
    pub name: Arc<str>,
    pub line: usize,
    pub queue: Queue,
    /// It comes before the barriers, and those before the uses.
    pub wait: Option<Wait>,
    pub barriers: Vec<WrittenBarrier>,
    pub uses: Vec<(ResourceIndex, Vec<Use>)>,
}

/// A wait for a semaphore that the other queue signals after a command.
#[derive(Clone, Copy)]
pub struct Wait {
    /// Its index. If it comes later in the frame, the wait is for the frame before.
    pub command: usize,
    pub stages: Stages,
}

pub struct WrittenBarrier {
    pub line: usize,
    /// `None` for a global memory barrier.
    pub resource: Option<ResourceIndex>,
    pub barrier: PipelineBarrier,
    /// Only the planner's have one.
    pub why: String,
}

impl Frame {
    /// Each command that uses `resource`, with those uses.
    pub fn uses_of(&self, resource: ResourceIndex) -> impl Iterator<Item = (&Command, &[Use])> {
        self.commands.iter().filter_map(move |command| Some((command, command.uses_of(resource)?)))
    }

    /// Whether it is a swapchain image.
    pub fn is_presented(&self, resource: ResourceIndex) -> bool {
        self.uses_of(resource).any(|(_, uses)| uses.contains(&Use::Present))
    }

    /// Whether the command at `index` is the first to touch a swapchain image, and so waits until that is acquired.
    pub fn waits_for_image(&self, index: usize) -> bool {
        let is_first = |resource| self.commands.iter().position(|command| command.touches(resource)) == Some(index);
        (0..self.resources.len()).map(ResourceIndex).any(|resource| is_first(resource) && self.is_presented(resource))
    }
}

impl Command {
    pub fn uses_of(&self, resource: ResourceIndex) -> Option<&[Use]> {
        self.uses.iter().find(|(used, _)| *used == resource).map(|(_, uses)| &uses[..])
    }

    fn touches(&self, resource: ResourceIndex) -> bool {
        self.uses_of(resource).is_some() || self.barriers.iter().any(|barrier| barrier.resource == Some(resource))
    }

    pub fn is_cpu(&self) -> bool {
        self.uses.iter().flat_map(|(_, uses)| uses).any(|usage| usage.stages() == Stages::HOST)
    }

    pub fn presents(&self) -> bool {
        self.uses.iter().any(|(_, uses)| uses.contains(&Use::Present))
    }
}
