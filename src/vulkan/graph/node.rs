//! A node of the frame graph, and the uses that its commands declare.

use std::sync::Arc;

use ash::vk;
use glam::UVec4;

use super::{
    attachments::Attachments,
    bound::Bound,
    command::{Launch, Transfer, Vertices},
};
use crate::vulkan::{
    barriers::Use,
    device::Queue,
    resources::Resource,
    shaders::{BindingLayout, BindingNumber, Constants, DescriptorKind, Program, ShaderAccess},
};

/// A run of nodes that is timed as one. Its name is also its debug label.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Pass(pub &'static str);

impl Pass {
    /// Copies from the host, before the commands that read them.
    pub const UPLOAD: Self = Self("upload");
    /// Copies to the host, at the end of a frame.
    pub const READBACK: Self = Self("readback");

    /// The barriers with which `queue` releases buffers to the other queue.
    pub fn release_from(queue: Queue) -> Self {
        match queue {
            Queue::Graphics => Self("to-compute"),
            Queue::Compute => Self("to-graphics"),
        }
    }
}

/// Commands with no barrier between them. Dispatches and transfers may overlap, so no two may use the same bytes
/// if either writes them. Draws blend in order.
pub struct Node {
    pub pass: Pass,
    pub name: Arc<str>,
    pub queue: Queue,
    /// `Some` if the commands are draws.
    pub attachments: Option<Attachments>,
    pub commands: Vec<NodeCommand>,
    pub uses: Vec<(Resource, Use)>,
}

impl Node {
    /// A node with no commands, which only has barriers.
    pub(super) fn empty(pass: Pass, name: Arc<str>, queue: Queue) -> Self {
        Self { pass, name, queue, attachments: None, commands: Vec::new(), uses: Vec::new() }
    }
}

pub enum NodeCommand {
    Run(ResolvedCall),
    Transfer(Transfer),
}

/// A call that has been matched to its shaders. It has a descriptor for each of their bindings, and only their
/// constants.
pub struct ResolvedCall {
    pub program: Program,
    pub constants: Constants,
    pub descriptors: Vec<Descriptor>,
    /// Bindings that its constants never reach, and that all take the descriptor of the first. Most calls have none.
    pub merged_bindings: Vec<BindingNumber>,
    pub push_constants: [u8; 16],
    pub scissor: Option<UVec4>,
    pub counts_samples: bool,
    pub launch: Launch,
}

impl ResolvedCall {
    /// The number that counts against the device's limit.
    pub fn storage_buffers(&self) -> u32 {
        let is_storage = |it: &&Descriptor| it.layout.kind.descriptor_type() == vk::DescriptorType::STORAGE_BUFFER;
        self.descriptors.iter().filter(is_storage).map(|it| it.layout.descriptor_count(&self.constants)).sum()
    }
}

pub struct Descriptor {
    pub number: BindingNumber,
    pub layout: BindingLayout,
    pub bound: Bound,
    pub access: ShaderAccess,
}

impl Descriptor {
    /// The access is what the call declared. The stages are those of the shaders that have the binding.
    fn usage(&self) -> Use {
        let stages = self.layout.pipeline_stages();
        match (&self.bound, self.access) {
            (Bound::Image(image), _) if image.shape.is_depth() => Use::SampledDepth(stages),
            (Bound::Image(_), _) => Use::Sampled(stages),
            _ if self.layout.kind == DescriptorKind::UniformBuffer => Use::Uniform(stages),
            (_, ShaderAccess::READ_WRITE) => Use::StorageReadWrite(stages),
            (_, ShaderAccess::WRITE) => Use::StorageWrite(stages),
            _ => Use::StorageRead(stages),
        }
    }
}

impl NodeCommand {
    /// How the command uses each buffer and image.
    pub(super) fn uses(&self) -> Vec<(Resource, Use)> {
        let mut uses = Vec::new();
        let mut add = |bound: &Bound, usage| uses.extend(bound.resource().map(|resource| (resource, usage)));
        match self {
            Self::Run(call) => {
                match &call.launch {
                    Launch::DispatchIndirect(arguments)
                    | Launch::Draw(_, Vertices::Indirect(arguments) | Vertices::MeshTasksIndirect(arguments)) => {
                        add(arguments, Use::Indirect);
                    }
                    Launch::Draw(_, Vertices::Indexed(indices)) => add(indices, Use::Index),
                    Launch::Draw(_, Vertices::IndexedIndirect { indices, arguments }) => {
                        add(arguments, Use::Indirect);
                        add(indices, Use::Index);
                    }
                    Launch::Dispatch { .. } | Launch::Draw(_, Vertices::Counted(_)) => {}
                }
                for descriptor in &call.descriptors {
                    add(&descriptor.bound, descriptor.usage());
                }
            }
            Self::Transfer(Transfer::Zero(buffer)) => add(&buffer.into(), Use::Fill),
            Self::Transfer(Transfer::Copy { from, to }) => {
                add(from, Use::CopyFrom);
                add(&to.clone().into(), Use::CopyTo);
            }
            Self::Transfer(Transfer::CopyToImage { from, to }) => {
                add(from, Use::CopyFrom);
                add(&to.into(), Use::CopyTo);
            }
            Self::Transfer(Transfer::CopyImage { from, to }) => {
                add(&from.into(), Use::CopyFrom);
                add(&to.into(), Use::CopyTo);
            }
            Self::Transfer(Transfer::ReadBack { from, .. }) => add(from, Use::CopyFrom),
        }
        uses
    }
}
