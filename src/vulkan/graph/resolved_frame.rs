//! Matches each call of a frame to its shaders. That gives its descriptors, and so each node's uses.

use std::{mem, ops::Deref, sync::atomic::Ordering};

use super::{
    bound::Bound,
    command::{Call, Command, Launch},
    frame_graph::FrameGraph,
    node::Node,
    placeholders,
    resolved_call::{Descriptor, GraphicsState, ResolvedCall},
    use_check,
};
use crate::{
    error::{Error, ErrorKind, Result},
    vulkan::{
        barriers::Use,
        device::Queue,
        resources::Resource,
        shaders::{DescriptorKind, ShaderAccess},
    },
};

pub struct ResolvedFrame {
    /// All of it but its nodes.
    pub(super) graph: FrameGraph,
    pub(super) nodes: Vec<ResolvedNode>,
}

pub struct ResolvedNode {
    pub node: Node,
    /// One for each of its dispatches and draws.
    pub calls: Vec<ResolvedCall>,
    pub uses: Vec<(Resource, Use)>,
}

impl Deref for ResolvedNode {
    type Target = Node;
    fn deref(&self) -> &Node {
        &self.node
    }
}

/// The calls of frames that are built only to learn which pipelines they need.
#[derive(Default)]
pub struct Rehearsal(pub(in crate::vulkan) Vec<ResolvedCall>);

impl Rehearsal {
    pub fn add(&mut self, mut graph: FrameGraph) {
        for node in mem::take(&mut graph.nodes) {
            self.0.extend(graph.resolve_node(node).calls);
        }
    }
}

impl FrameGraph {
    /// Under validation, it fails if a call's declared uses are not what its shaders do.
    pub(in crate::vulkan) fn resolve(mut self) -> Result<ResolvedFrame> {
        self.add_readback();
        let nodes: Vec<_> = mem::take(&mut self.nodes).into_iter().map(|node| self.resolve_node(node)).collect();
        let checked = nodes.iter().filter(|_| self.device.validates());
        let mismatches: Vec<_> = checked.flat_map(|node| self.mismatches(node)).collect();
        if !mismatches.is_empty() {
            let message = format!("a declared use does not match its shader: {}", mismatches.join("; "));
            return Err(Error::new(ErrorKind::Validation, message));
        }
        Ok(ResolvedFrame { graph: self, nodes })
    }

    fn mismatches(&self, node: &ResolvedNode) -> Vec<String> {
        let declared = node.commands.iter().filter_map(|command| match command {
            Command::Run(call, _) => Some(&call.0.bindings),
            Command::Transfer(_) => None,
        });
        let found = (node.calls.iter().zip(declared))
            .flat_map(|(call, it)| use_check::mismatches(&call.program, &call.constants, it, self.shaders.is_edited));
        found.map(|mismatch| format!("in `{}`, {mismatch}", node.name)).collect()
    }

    pub(super) fn resolve_node(&mut self, node: Node) -> ResolvedNode {
        let (mut calls, mut uses) = (Vec::new(), Vec::new());
        let mut add = |bound: &Bound, usage| uses.extend(bound.resource().map(|resource| (resource, usage)));
        for command in &node.commands {
            command.direct_uses(&mut add);
            if let Command::Run(call, launch) = command {
                let call = self.resolve_call(&node, call, launch);
                call.descriptors.iter().for_each(|descriptor| add(&descriptor.bound, descriptor.usage()));
                calls.push(call);
            }
        }
        node.attachments.iter().flat_map(|it| it.uses()).for_each(|(image, usage)| add(&image.into(), usage));
        uses.extend_from_slice(&node.other_uses);
        // This also reaches the placeholders, which no call names.
        for (resource, _) in uses.iter().filter(|_| node.queue == Queue::Compute) {
            resource.tracking().is_used_on_compute.store(true, Ordering::Relaxed);
        }
        ResolvedNode { node, calls, uses }
    }

    fn resolve_call(&mut self, node: &Node, Call(call): &Call, launch: &Launch) -> ResolvedCall {
        let program = self.shaders.program(call.shaders.into_iter().flatten(), call.linker.as_deref());
        let layouts = program.bindings();

        let mut constants = call.constants.clone();
        constants.set_all(&self.shaders.constants);
        for declaration in &call.bindings {
            let kind = layouts.get(&declaration.number).map(|layout| layout.kind);
            if let Some(DescriptorKind::PagedStorageBuffer { pages }) = kind {
                // One constant can be the length of several arrays, so it gets the largest number that any needs.
                let needed = declaration.bound.size().div_ceil(self.device.limits().page_bytes) as u32;
                constants.set(pages, needed.max(constants.get(pages).unwrap_or(1)));
            }
        }
        // A constant that the shaders lack would only make a second copy of the same pipeline.
        let constants = constants.filtered(|constant| program.has_constant(constant));

        let mut descriptors = Vec::with_capacity(layouts.len());
        for (number, layout) in layouts {
            let is_unused_view = matches!(layout.kind, DescriptorKind::TexelView(_)) && !self.device.has_texel_views();
            let (bound, access) = match call.declaration(number.declared_as()).filter(|_| !is_unused_view) {
                Some(declaration) => (declaration.bound.clone(), declaration.access),
                None => (self.placeholders.for_kind(layout.kind, node.queue, &mut self.uploads), ShaderAccess::READ),
            };
            descriptors.push(Descriptor { number, layout, bound, access });
        }
        let graphics = GraphicsState::of(launch, node.attachments.as_ref());
        let mut resolved = ResolvedCall { program, constants, graphics, descriptors, merged_bindings: Vec::new() };
        if resolved.storage_buffers() > self.device.limits().storage_buffers {
            let is_declared = |number| call.declaration(number).is_some();
            resolved.merged_bindings = placeholders::merge(&mut resolved.descriptors, is_declared);
        }
        resolved
    }
}
