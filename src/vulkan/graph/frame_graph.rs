//! The frame that is being built: its nodes, and what they upload and read back.

use std::{ops::Range, sync::Arc};

use super::{
    attachments::Attachments,
    bound::{Bound, Uploads},
    command::{Call, Command, Launch, Transfer},
    node::{Descriptor, Node, NodeCommand, Pass, ResolvedCall},
    placeholders::Placeholders,
    use_check,
};
use crate::vulkan::{
    barriers::{History, Use},
    device::Device,
    resources::{Contents, Image, Resource, Tracking},
    shaders::{DescriptorKind, ShaderAccess, ShaderSet},
};

/// Where some data can be read once the frame has finished.
#[derive(Debug, Clone)]
pub struct Readback(pub(in crate::vulkan) Range<usize>);

pub struct FrameGraph {
    device: Arc<Device>,
    shaders: ShaderSet,
    pub(super) placeholders: Placeholders,
    pub(super) nodes: Vec<Node>,
    pub(super) uploads: Uploads,
    pub(super) readback: Resource,
    pub(super) readback_size: u64,
    /// The copies into the readback buffer. They become the frame's last pass.
    pub(super) readback_copies: Vec<Command>,
    /// The first node of the second batch, which waits for the swapchain image.
    pub(super) second_batch: Option<usize>,
    /// Under validation, each declaration that its shaders contradict.
    pub(super) mismatches: Vec<String>,
}

impl FrameGraph {
    pub fn new(device: &Arc<Device>, shaders: &ShaderSet, placeholders: &Placeholders) -> Self {
        // The host has finished with the readback buffer before the frame is submitted, so it starts with no history.
        let readback = Tracking::new("readback".into(), History::new_buffer(), Contents::Undefined);
        Self {
            device: device.clone(),
            shaders: shaders.clone(),
            placeholders: placeholders.clone(),
            nodes: Vec::new(),
            uploads: Uploads::default(),
            readback: Resource::Readback(Arc::new(readback)),
            readback_size: 0,
            readback_copies: Vec::new(),
            second_batch: None,
            mismatches: Vec::new(),
        }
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
        self.readback_copies.push(Command::Transfer(Transfer::ReadBack { from, offset }));
        Readback(offset as usize..self.readback_size as usize)
    }

    /// Adds a node of dispatches or transfers that do not depend on each other. With no commands it adds nothing.
    pub fn add_node(&mut self, pass: Pass, name: &str, commands: impl IntoIterator<Item = Command>) {
        let node = self.new_node(pass, name, commands);
        if !node.commands.is_empty() {
            self.nodes.push(node);
        }
    }

    /// Adds a node of draws. Vulkan blends them in order, so they need no barrier between them.
    pub fn add_draws(&mut self, pass: Pass, name: &str, attachments: Attachments, draws: Vec<Command>) {
        let mut node = self.new_node(pass, name, draws);
        node.uses.extend(attachments.uses().map(|(image, usage)| (Resource::Image(image.clone()), usage)));
        node.attachments = Some(attachments);
        self.nodes.push(node);
    }

    /// Adds a node with no commands, whose barriers make images ready for a use outside the graph.
    pub fn add_outside_uses(&mut self, pass: Pass, name: &str, images: impl IntoIterator<Item = (Arc<Image>, Use)>) {
        let uses = images.into_iter().map(|(image, usage)| (Resource::Image(image), usage)).collect();
        self.nodes.push(Node { pass, name: name.into(), attachments: None, commands: Vec::new(), uses });
    }

    /// The pass of the node that was added last.
    pub fn last_pass(&self) -> Option<Pass> {
        self.nodes.last().map(|node| node.pass)
    }

    /// The nodes from here on wait for the swapchain image, if there is one. No pass's time includes that wait.
    pub fn wait_for_swapchain(&mut self) {
        self.second_batch = Some(self.nodes.len());
    }

    pub(super) fn new_node(&mut self, pass: Pass, name: &str, commands: impl IntoIterator<Item = Command>) -> Node {
        let mut node = Node { pass, name: name.into(), attachments: None, commands: Vec::new(), uses: Vec::new() };
        for command in commands {
            let command = match command {
                Command::Run(call, launch) => NodeCommand::Run(self.resolve(name, call, launch)),
                Command::Transfer(transfer) => NodeCommand::Transfer(transfer),
            };
            node.uses.extend(command.uses(&self.readback));
            node.commands.push(command);
        }
        node
    }

    /// Matches a call's bindings and constants to its shaders.
    fn resolve(&mut self, node: &str, call: Call, launch: Launch) -> ResolvedCall {
        let program = self.shaders.program(&call.shaders);
        let layouts = program.bindings();

        let mut constants = call.constants;
        constants.0.extend(&self.shaders.constants.0);
        for (number, declaration) in &call.bindings {
            if let Some(DescriptorKind::PagedStorageBuffer { pages }) = layouts.get(number).map(|layout| layout.kind) {
                // One constant can be the length of several arrays, so it gets the largest number that any needs.
                let needed = declaration.bound.size().div_ceil(self.device.page_bytes()) as u32;
                let length = constants.0.entry(pages).or_insert(1);
                *length = needed.max(*length);
            }
        }
        // A constant that the shaders lack would only make a second copy of the same pipeline.
        constants.0.retain(|&constant, _| program.has_constant(constant));

        if self.device.validates() {
            let found = use_check::mismatches(&program, &constants, &call.bindings, self.shaders.is_edited);
            self.mismatches.extend(found.into_iter().map(|mismatch| format!("in `{node}`, {mismatch}")));
        }

        let mut descriptors = Vec::new();
        for (number, layout) in layouts {
            let is_unused_view = matches!(layout.kind, DescriptorKind::TexelView(_)) && !self.device.has_texel_views();
            let (bound, access) = match call.bindings.get(&number.declared_as()).filter(|_| !is_unused_view) {
                Some(declaration) => (declaration.bound.clone(), declaration.access),
                None => (self.placeholders.for_kind(layout.kind, &mut self.uploads), ShaderAccess::READ),
            };
            descriptors.push(Descriptor { number, layout, bound, access });
        }
        let Call { push_constants, scissor, counts_samples, .. } = call;
        ResolvedCall { program, constants, descriptors, push_constants, scissor, counts_samples, launch }
    }
}
