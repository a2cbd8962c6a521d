//! The frame that is being built: its nodes, and what they upload and read back.

use std::{
    ops::Range,
    sync::{Arc, atomic::Ordering},
};

use super::{
    attachments::Attachments,
    bound::{Bound, Uploads},
    command::{Call, Command, Launch},
    node::{Descriptor, Node, NodeCommand, Pass, ResolvedCall},
    placeholders::{self, Placeholders},
    use_check,
};
use crate::vulkan::{
    barriers::Use,
    device::{Device, KernelShape, Queue},
    resources::{Image, Resource},
    shaders::{DescriptorKind, ShaderAccess, ShaderSet},
};

/// Where some data can be read once the frame has finished.
#[derive(Debug, Clone)]
pub struct Readback(pub(in crate::vulkan) Range<usize>);

pub struct FrameGraph {
    pub(super) device: Arc<Device>,
    shaders: ShaderSet,
    /// Whether [`on_compute_queue`](Self::on_compute_queue) really uses that queue.
    pub(super) has_two_queues: bool,
    /// The queue of the nodes that are being added.
    queue: Queue,
    pub(super) placeholders: Placeholders,
    pub(super) nodes: Vec<Node>,
    pub(super) uploads: Uploads,
    pub(super) readback_size: u64,
    /// What to copy into the readback buffer, and to which offset.
    pub(super) readback_copies: Vec<(Bound, u64)>,
    /// Under validation, each declaration that its shaders contradict.
    pub(super) mismatches: Vec<String>,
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
            mismatches: Vec::new(),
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

    pub fn kernel_shape(&self) -> KernelShape {
        self.device.kernel_shape()
    }

    pub fn upload<T: bytemuck::Pod>(&mut self, value: &T) -> Bound {
        self.uploads.push(bytemuck::bytes_of(value))
    }

    pub fn upload_slice<T: bytemuck::Pod>(&mut self, items: &[T]) -> Bound {
        self.uploads.push(bytemuck::cast_slice(items))
    }

    /// Copies a buffer or an 8-bit RGBA image to the host, as it is at the end of the frame.
    pub fn read_back(&mut self, source: impl Into<Bound>) -> Readback {
        let from = source.into();
        let size = match &from {
            Bound::Image(image) => 4 * image.shape.size.as_u64vec2().element_product(),
            buffer => buffer.size(),
        };
        let offset = self.readback_size.next_multiple_of(16);
        self.readback_size = offset + size;
        self.readback_copies.push((from, offset));
        Readback(offset as usize..self.readback_size as usize)
    }

    /// Adds a node of dispatches or transfers that do not depend on each other. With no commands it adds nothing.
    pub fn add_node(&mut self, pass: Pass, name: &str, commands: impl IntoIterator<Item = Command>) {
        let node = self.new_node(pass, name, self.queue, commands);
        if !node.commands.is_empty() {
            self.nodes.push(node);
        }
    }

    /// Adds a node of draws. Vulkan blends them in order, so they need no barrier between them.
    pub fn add_draws(&mut self, pass: Pass, name: &str, attachments: Attachments, draws: Vec<Command>) {
        let mut node = self.new_node(pass, name, Queue::Graphics, draws);
        node.uses.extend(attachments.uses().map(|(image, usage)| (Resource::Image(image.clone()), usage)));
        node.attachments = Some(attachments);
        self.nodes.push(node);
    }

    /// Adds a node with no commands, whose barriers make images ready for a use outside the graph.
    pub fn add_outside_uses(&mut self, pass: Pass, name: &str, images: impl IntoIterator<Item = (Arc<Image>, Use)>) {
        let uses = images.into_iter().map(|(image, usage)| (Resource::Image(image), usage)).collect();
        self.nodes.push(Node { uses, ..Node::empty(pass, name.into(), Queue::Graphics) });
    }

    /// The pass of the node that was added last.
    pub fn last_pass(&self) -> Option<Pass> {
        self.nodes.last().map(|node| node.pass)
    }

    pub(super) fn new_node(
        &mut self,
        pass: Pass,
        name: &str,
        queue: Queue,
        commands: impl IntoIterator<Item = Command>,
    ) -> Node {
        let mut node = Node::empty(pass, name.into(), queue);
        for command in commands {
            let command = match command {
                Command::Run(call, launch) => NodeCommand::Run(self.resolve(&node, call, launch)),
                Command::Transfer(transfer) => NodeCommand::Transfer(transfer),
            };
            node.uses.extend(command.uses());
            node.commands.push(command);
        }
        for (resource, _) in node.uses.iter().filter(|_| queue == Queue::Compute) {
            resource.tracking().is_used_on_compute.store(true, Ordering::Relaxed);
        }
        node
    }

    /// Matches a call's bindings and constants to its shaders.
    fn resolve(&mut self, node: &Node, call: Call, launch: Launch) -> ResolvedCall {
        let program = self.shaders.program(&call.shaders, call.linker.as_deref());
        let layouts = program.bindings();

        let mut constants = call.constants;
        constants.0.extend(&self.shaders.constants.0);
        for (number, declaration) in &call.bindings {
            if let Some(DescriptorKind::PagedStorageBuffer { pages }) = layouts.get(number).map(|layout| layout.kind) {
                // One constant can be the length of several arrays, so it gets the largest number that any needs.
                let needed = declaration.bound.size().div_ceil(self.device.limits().page_bytes) as u32;
                let length = constants.0.entry(pages).or_insert(1);
                *length = needed.max(*length);
            }
        }
        // A constant that the shaders lack would only make a second copy of the same pipeline.
        constants.0.retain(|&constant, _| program.has_constant(constant));

        if self.device.validates() {
            let found = use_check::mismatches(&program, &constants, &call.bindings, self.shaders.is_edited);
            self.mismatches.extend(found.into_iter().map(|mismatch| format!("in `{}`, {mismatch}", node.name)));
        }

        let mut descriptors = Vec::new();
        for (number, layout) in layouts {
            let is_unused_view = matches!(layout.kind, DescriptorKind::TexelView(_)) && !self.device.has_texel_views();
            let (bound, access) = match call.bindings.get(&number.declared_as()).filter(|_| !is_unused_view) {
                Some(declaration) => (declaration.bound.clone(), declaration.access),
                None => (self.placeholders.for_kind(layout.kind, node.queue, &mut self.uploads), ShaderAccess::READ),
            };
            descriptors.push(Descriptor { number, layout, bound, access });
        }
        let mut resolved = ResolvedCall {
            program,
            constants,
            descriptors,
            merged_bindings: Vec::new(),
            push_constants: call.push_constants,
            scissor: call.scissor,
            counts_samples: call.counts_samples,
            launch,
        };
        if resolved.storage_buffers() > self.device.limits().storage_buffers {
            let is_declared = |number| call.bindings.contains_key(&number);
            resolved.merged_bindings = placeholders::merge(&mut resolved.descriptors, is_declared);
        }
        resolved
    }
}
