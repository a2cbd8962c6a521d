//! Descriptors for the bindings that a specialization never reaches.
//!
//! Vulkan requires a valid descriptor for every binding in a shader's code, even in a branch that a constant turns off.

use std::sync::Arc;

use ash::vk;
use glam::UVec2;

use super::bound::{Bound, Uploads};
use crate::{
    error::Result,
    vulkan::{
        device::Device,
        resources::{Buffer, Contents, Image, ImageShape, Resource},
        shaders::DescriptorKind,
    },
};

#[derive(Clone)]
pub struct Placeholders {
    texture: Arc<Image>,
    texture_array: Arc<Image>,
    texels: Arc<Buffer>,
}

impl Placeholders {
    pub fn new(device: &Arc<Device>) -> Result<Self> {
        let texel = ImageShape::flat(vk::Format::R8G8B8A8_UNORM, UVec2::ONE);
        let image = |name, layers| Image::new(device, name, ImageShape { layers, ..texel }, Contents::Undefined);
        Ok(Self {
            texture: image("placeholder", None)?,
            texture_array: image("placeholder-array", Some(1))?,
            texels: Buffer::new(device, "placeholder-texels", 16, Contents::Undefined)?,
        })
    }

    pub(super) fn for_kind(&self, kind: DescriptorKind, uploads: &mut Uploads) -> Bound {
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

    pub(super) fn contains(&self, resource: &Resource) -> bool {
        match resource {
            Resource::Image(image) => Arc::ptr_eq(image, &self.texture) || Arc::ptr_eq(image, &self.texture_array),
            Resource::Buffer(buffer) => Arc::ptr_eq(buffer, &self.texels),
            Resource::Readback(_) => false,
        }
    }
}
