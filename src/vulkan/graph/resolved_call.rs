//! A call that has been matched to its shaders: all that its pipeline and its descriptor set are made from.

use ash::vk;

use super::{
    attachments::Attachments,
    bound::Bound,
    command::{Launch, RasterState},
};
use crate::vulkan::{
    barriers::Use,
    device::SampleCount,
    shaders::{BindingLayout, BindingNumber, Constants, DescriptorKind, Program, ShaderAccess},
};

/// It has a descriptor for each of its shaders' bindings, and only their constants.
pub struct ResolvedCall {
    pub program: Program,
    pub constants: Constants,
    /// `None` for a dispatch.
    pub graphics: Option<GraphicsState>,
    pub descriptors: Vec<Descriptor>,
    /// Bindings that its constants never reach, and that all take the descriptor of the first. Most calls have none.
    pub merged_bindings: Vec<BindingNumber>,
}

impl ResolvedCall {
    /// The number that counts against the device's limit.
    pub fn storage_buffers(&self) -> u32 {
        let is_storage = |it: &&Descriptor| it.layout.kind.descriptor_type() == vk::DescriptorType::STORAGE_BUFFER;
        self.descriptors.iter().filter(is_storage).map(|it| it.layout.descriptor_count(&self.constants)).sum()
    }
}

/// What a graphics pipeline is made from, besides its shaders.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct GraphicsState {
    pub raster: RasterState,
    pub color: Option<vk::Format>,
    pub depth: Option<vk::Format>,
    pub samples: SampleCount,
    pub reversed_depth: bool,
}

impl GraphicsState {
    /// `None` for a dispatch.
    pub(super) fn of(launch: &Launch, attachments: Option<&Attachments>) -> Option<Self> {
        let &Launch::Draw(raster, _) = launch else { return None };
        let attachments = attachments.expect("a draw is in a node with attachments");
        Some(Self {
            raster,
            color: attachments.color.as_ref().map(|(image, _)| image.shape.format),
            depth: attachments.depth.as_ref().map(|(image, _)| image.shape.format),
            samples: attachments.samples(),
            reversed_depth: attachments.reversed_depth,
        })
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
    pub(super) fn usage(&self) -> Use {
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
