//! A node of the frame graph.

use std::sync::Arc;

use super::{attachments::Attachments, bound::Bound, command::Command};
use crate::vulkan::{
    barriers::Use,
    device::Queue,
    resources::{Resource, Tracking},
};

/// A run of nodes that is timed as one. Its name is also its debug label.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Pass(pub &'static str);

impl Pass {
    /// Copies from the host, before the commands that read them.
    pub const UPLOAD: Self = Self("upload");
    /// Copies to the host, at the end of a frame.
    pub const READBACK: Self = Self("readback");

    /// The barriers with which `queue` releases buffers to the other queue.
    pub const fn release_from(queue: Queue) -> Self {
        match queue {
            Queue::Graphics => Self("to-compute"),
            Queue::Compute => Self("to-graphics"),
        }
    }
}

/// Commands with no barrier between them. Dispatches and transfers may overlap, so no two may use the same bytes
/// if either writes them. Draws blend in order.
#[derive(Hash)]
pub struct Node {
    pub pass: Pass,
    pub name: Arc<str>,
    pub queue: Queue,
    /// `Some` if the commands are draws.
    pub attachments: Option<Attachments>,
    pub commands: Vec<Command>,
    /// Uses that none of its commands declares, such as the display's.
    pub other_uses: Vec<(Resource, Use)>,
}

impl Node {
    pub(super) fn new(pass: Pass, name: impl Into<Arc<str>>, queue: Queue, commands: Vec<Command>) -> Self {
        Self { pass, name: name.into(), queue, attachments: None, commands, other_uses: Vec::new() }
    }

    /// Shows `visit` each buffer and image that its commands name.
    pub(super) fn each_named(&self, mut visit: impl FnMut(&Tracking)) {
        let mut visit = |bound: &Bound| bound.tracking().into_iter().for_each(&mut visit);
        for command in &self.commands {
            command.direct_uses(|bound, _| visit(bound));
            if let Command::Run(call, _) = command {
                call.0.bindings.iter().for_each(|declaration| visit(&declaration.bound));
            }
        }
    }
}
