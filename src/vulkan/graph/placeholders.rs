//! Descriptors for the bindings that a specialization never reaches.
//!
//! Vulkan requires a valid descriptor for every binding in a shader's code, even in a branch that a constant turns off.

use std::sync::Arc;

use ash::vk;
use glam::UVec2;

use super::{bound::Bound, resolved_call::Descriptor, uploads::Uploads};
use crate::{
    error::Result,
    vulkan::{
        barriers::ResourceId,
        device::{Device, Queue},
        resources::{Buffer, Contents, Image, ImageShape},
        shaders::{BindingNumber, DescriptorKind},
    },
};

/// Each queue has a set of its own, so that they never have to change owner.
#[derive(Clone)]
pub struct Placeholders {
    graphics: Set,
    compute: Option<Set>,
}

impl Placeholders {
    pub fn new(device: &Arc<Device>) -> Result<Self> {
        let compute = device.info().compute_queue.then(|| Set::new(device)).transpose()?;
        Ok(Self { graphics: Set::new(device)?, compute })
    }

    pub(super) fn for_kind(&self, kind: DescriptorKind, queue: Queue, uploads: &mut Uploads) -> Bound {
        let own_set = self.compute.as_ref().filter(|_| queue == Queue::Compute);
        own_set.unwrap_or(&self.graphics).for_kind(kind, uploads)
    }

    pub(super) fn contains(&self, resource: ResourceId) -> bool {
        self.compute.iter().chain([&self.graphics]).any(|Set { texture, texture_array, texels }| {
            [texture.tracking.id, texture_array.tracking.id, texels.tracking.id].contains(&resource)
        })
    }
}

/// Makes the storage buffers that a call does not declare share one descriptor, for a device that allows too few to
/// give each its own. Returns their bindings. The first has the descriptor, and the shaders must use it for them all.
pub(super) fn merge(
    descriptors: &mut Vec<Descriptor>,
    is_declared: impl Fn(BindingNumber) -> bool,
) -> Vec<BindingNumber> {
    let is_placeholder =
        |it: &mut Descriptor| it.layout.kind == DescriptorKind::StorageBuffer && !is_declared(it.number);
    let placeholders: Vec<_> = descriptors.extract_if(.., is_placeholder).collect();
    let numbers = placeholders.iter().map(|it| it.number).collect();
    descriptors.extend(placeholders.into_iter().reduce(|mut kept, other| {
        kept.layout.stages |= other.layout.stages;
        kept
    }));
    numbers
}

#[derive(Clone)]
struct Set {
    texture: Arc<Image>,
    texture_array: Arc<Image>,
    texels: Arc<Buffer>,
}

impl Set {
    fn new(device: &Arc<Device>) -> Result<Self> {
        let texel = ImageShape::flat(vk::Format::R8G8B8A8_UNORM, UVec2::ONE);
        let image = |name, layers| Image::new(device, name, ImageShape { layers, ..texel }, Contents::Undefined);
        Ok(Self {
            texture: image("placeholder", None)?,
            texture_array: image("placeholder-array", Some(1))?,
            texels: Buffer::new(device, "placeholder-texels", 16, Contents::Undefined)?,
        })
    }

    fn for_kind(&self, kind: DescriptorKind, uploads: &mut Uploads) -> Bound {
        match kind {
            DescriptorKind::Texture => (&self.texture).into(),
            DescriptorKind::TextureArray => (&self.texture_array).into(),
            DescriptorKind::TexelView(_) => (&self.texels).into(),
            // The validation layer also sees the writes in dead code. Each buffer placeholder is a range of its own, so
            // that those writes cannot clash.
            DescriptorKind::UniformBuffer
            | DescriptorKind::StorageBuffer
            | DescriptorKind::PagedStorageBuffer { .. } => uploads.push(&[0; 256]),
        }
    }
}
