//! What the checker reports: two things that touch one resource, with nothing to keep them apart.

use std::sync::Arc;

use crate::vulkan::{
    barriers::{Hazard, Plan, ResourceId, Stage, StageAccess},
    device::Queue,
};

/// A node in a run of frames.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub frame: usize,
    pub node: usize,
}

impl Place {
    pub fn node(self, frames: &[Plan]) -> &Stage {
        &frames[self.frame].stages[self.node]
    }

    /// Every node of `frames`, in order.
    pub fn all(frames: &[Plan]) -> impl DoubleEndedIterator<Item = (Self, &Stage)> {
        frames.iter().enumerate().flat_map(|(frame, plan)| {
            plan.stages.iter().enumerate().map(move |(node, stage)| (Self { frame, node }, stage))
        })
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Actor {
    /// The commands of a node.
    Commands,
    /// A barrier before a node, as it changes an image's layout.
    Transition,
    /// A barrier before a node, as it releases or acquires a buffer.
    Transfer,
    /// All the work of a frame.
    Frame,
    Host,
    Display,
}

/// One touch of a resource.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Event {
    pub actor: Actor,
    pub place: Place,
    pub queue: Queue,
    /// For commands: one stage, and either its reads or its writes.
    pub mask: StageAccess,
}

impl Event {
    pub fn describe(&self, frames: &[Plan]) -> String {
        let node = &self.place.node(frames).name;
        match self.actor {
            Actor::Commands => node.clone(),
            Actor::Transition => format!("the layout transition for {node}"),
            Actor::Transfer => format!("the ownership transfer at {node}"),
            Actor::Frame => "the work".to_owned(),
            Actor::Host => "the CPU".to_owned(),
            Actor::Display => "the display".to_owned(),
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Violation {
    pub hazard: Hazard,
    pub resource: Arc<str>,
    /// `None` for the command buffers and uploads of a frame, which are in no plan.
    pub resource_id: Option<ResourceId>,
    pub earlier: Event,
    pub later: Event,
    /// For a read: whether it waits for another read, to which the write was visible.
    pub follows_safe_read: bool,
}

impl Violation {
    /// Such as `read-after-write on hdr, between scenery and tonemap`.
    pub fn describe(&self, frames: &[Plan]) -> String {
        let Self { hazard, resource, earlier, later, .. } = self;
        let when = if earlier.place.frame < later.place.frame { " of an earlier frame" } else { "" };
        format!("{hazard} on {resource}, between {}{when} and {}", earlier.describe(frames), later.describe(frames))
    }
}
