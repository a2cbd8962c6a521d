//! The frame that is being built: its nodes, and what they upload and read back.

use std::{
    ops::Range,
    sync::{Arc, atomic::Ordering},
};

use super::{
    attachments::Attachments,
    bound::Bound,
    command::Command,
    node::{Node, Pass},
    placeholders::Placeholders,
    uploads::{KeptBytes, Uploads},
};
use crate::vulkan::{
    account::Account,
    barriers::Use,
    device::{Device, KernelShape, Queue},
    resources::{Image, Resource, Tracking},
    shaders::ShaderSet,
};

/// Where some data can be read once the frame has finished.
#[derive(Debug, Clone)]
pub struct Readback(pub(in crate::vulkan) Range<usize>);

pub struct FrameGraph {
    pub(super) device: Arc<Device>,
    pub(super) shaders: ShaderSet,
    /// Whether [`on_compute_queue`](Self::on_compute_queue) really uses that queue.
    pub(super) has_two_queues: bool,
    /// The queue of the nodes that are being added.
    queue: Queue,
    pub(super) placeholders: Placeholders,
    pub(in crate::vulkan) nodes: Vec<Node>,
    pub(in crate::vulkan) uploads: Uploads,
    pub(super) readback_size: u64,
    /// What to copy into the readback buffer, and to which offset.
    pub(super) readback_copies: Vec<(Bound, u64)>,
}

impl FrameGraph {
    pub fn new(device: &Arc<Device>, shaders: &ShaderSet, placeholders: &Placeholders) -> Self {
        Self {
            device: device.clone(),
            shaders: shaders.clone(),
            has_two_queues: false,
            queue: Queue::Graphics,
            placeholders: placeholders.clone(),
            nodes: Vec::new(),
            uploads: Uploads::default(),
            readback_size: 0,
            readback_copies: Vec::new(),
        }
    }

    /// Lets the frame use the compute queue, if it is `wanted` and the device has one.
    pub fn with_two_queues(self, wanted: bool) -> Self {
        Self { has_two_queues: wanted && self.device.info().compute_queue, ..self }
    }

    /// In a frame with two queues, the nodes that `add` adds run on the compute queue. They must not draw, or use an
    /// image that the graphics queue uses.
    pub fn on_compute_queue(&mut self, add: impl FnOnce(&mut Self)) {
        self.queue = if self.has_two_queues { Queue::Compute } else { Queue::Graphics };
        add(self);
        self.queue = Queue::Graphics;
    }

    /// The dispatches and draws that `add` adds are charged to `account`.
    pub fn charging_to(&mut self, account: &Account, add: impl FnOnce(&mut Self)) {
        let first = self.nodes.len();
        add(self);
        for command in self.nodes[first..].iter_mut().flat_map(|node| &mut node.commands) {
            if let Command::Run(call, _) = command {
                call.0.account = Some(account.clone());
            }
        }
    }

    pub fn kernel_shape(&self) -> KernelShape {
        self.device.kernel_shape()
    }

    pub fn upload<T: bytemuck::Pod>(&mut self, value: &T) -> Bound {
        self.uploads.push(bytemuck::bytes_of(value))
    }

    pub fn upload_slice<T: bytemuck::Pod>(&mut self, items: &[T]) -> Bound {
        self.uploads.push(bytemuck::cast_slice(items))
    }

    /// For a list whose length varies. Its size is rounded up with zeros, so that most frames have the same graph.
    pub fn upload_rounded_up<T: bytemuck::Pod>(&mut self, items: &[T]) -> Bound {
        self.uploads.push_padded(bytemuck::cast_slice(items), size_of::<T>() * rounded_up(items.len()))
    }

    /// For bytes that seldom change. Only the pages that have changed are copied.
    pub fn upload_kept(&mut self, bytes: &KeptBytes) -> Bound {
        self.uploads.keep(bytes)
    }

    /// Copies a buffer or an RGBA image to the host, as it is at the end of the frame.
    pub fn read_back(&mut self, source: impl Into<Bound>) -> Readback {
        let from = source.into();
        let size = match &from {
            Bound::Image(image) => image.shape.bytes_per_texel() * image.shape.size.as_u64vec2().element_product(),
            buffer => buffer.size(),
        };
        // Neighbours on a shelf are as far apart in the readback buffer as they are there, so one region holds them
        // all.
        let (offset, room) = match from.shelf_place() {
            Some((_, place)) => (self.readback_size.next_multiple_of(4), place.end - place.start),
            None => (self.readback_size.next_multiple_of(16), size),
        };
        self.readback_size = offset + room;
        self.readback_copies.push((from, offset));
        Readback(offset as usize..(offset + size) as usize)
    }

    /// Adds a node of dispatches or transfers that do not depend on each other. With no commands it adds nothing.
    pub fn add_node(&mut self, pass: Pass, name: &str, commands: impl IntoIterator<Item = Command>) {
        let commands = Vec::from_iter(commands);
        if commands.is_empty() {
            return;
        }
        let node = Node::new(pass, name, self.queue, commands);
        if self.queue == Queue::Compute {
            node.each_named(|resource| resource.is_used_on_compute.store(true, Ordering::Relaxed));
        }
        self.nodes.push(node);
    }

    /// Adds a node of draws. Vulkan blends them in order, so they need no barrier between them.
    pub fn add_draws(&mut self, pass: Pass, name: &str, attachments: Attachments, draws: Vec<Command>) {
        self.nodes.push(Node { attachments: Some(attachments), ..Node::new(pass, name, Queue::Graphics, draws) });
    }

    /// Adds a node with no commands, whose barriers make images ready for a use outside the graph.
    pub fn add_outside_uses(&mut self, pass: Pass, name: &str, images: impl IntoIterator<Item = (Arc<Image>, Use)>) {
        let other_uses = images.into_iter().map(|(image, usage)| (Resource::Image(image), usage)).collect();
        self.nodes.push(Node { other_uses, ..Node::new(pass, name, Queue::Graphics, Vec::new()) });
    }

    /// The pass of the node that was added last.
    pub fn last_pass(&self) -> Option<Pass> {
        self.nodes.last().map(|node| node.pass)
    }

    /// Whether a resource goes back to the compute queue once the graphics queue is done with it.
    pub(super) fn is_handed_back(&self, resource: &Tracking) -> bool {
        self.has_two_queues && resource.is_used_on_compute.load(Ordering::Relaxed)
    }
}

/// The next power of two, and for a long list the next multiple of 1,024. It is at least 1.
pub fn rounded_up(length: usize) -> usize {
    length.next_power_of_two().min(length.next_multiple_of(1024)).max(1)
}
