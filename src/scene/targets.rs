//! Images and buffers whose size follows the picture's. Each is made when a frame first asks for it, and freed when a
//! drawn frame no longer does.

use std::{collections::HashMap, sync::Arc};

use ash::vk::Format;
use glam::UVec2;

use crate::{
    Result,
    gpu::{Buffer, Contents, Device, Image, ImageShape},
};

pub struct Targets {
    device: Arc<Device>,
    /// With whether each was asked for since the last sweep.
    images: HashMap<(String, ImageShape), (Arc<Image>, bool)>,
    splats: Option<(Arc<Buffer>, bool)>,
}

impl Targets {
    pub const HDR: Format = Format::R16G16B16A16_SFLOAT;
    pub const PICTURE: Format = Format::R8G8B8A8_UNORM;
    pub const DEPTH: Format = Format::D32_SFLOAT;

    pub fn new(device: &Arc<Device>) -> Self {
        Self { device: device.clone(), images: HashMap::new(), splats: None }
    }

    pub fn image(&mut self, name: &str, format: Format, size: UVec2) -> Result<Arc<Image>> {
        let key = (name.to_owned(), ImageShape::flat(format, size));
        let known = self.images.get(&key).map(|(image, _)| Ok(image.clone()));
        let image = known.unwrap_or_else(|| Image::new(&self.device, name, key.1, Contents::Undefined))?;
        self.images.insert(key, (image.clone(), true));
        Ok(image)
    }

    pub fn splat_bytes(size: UVec2) -> u64 {
        16 * size.as_u64vec2().element_product()
    }

    pub fn splats(&mut self, size: UVec2) -> Result<Arc<Buffer>> {
        let bytes = Self::splat_bytes(size);
        let known = self.splats.take().filter(|(buffer, _)| buffer.size == bytes).map(|(buffer, _)| Ok(buffer));
        let buffer = known.unwrap_or_else(|| Buffer::new(&self.device, "splats", bytes, Contents::Undefined))?;
        Ok(self.splats.insert((buffer, true)).0.clone())
    }

    /// Lets go of what was not asked for since the last call.
    pub fn sweep(&mut self) {
        self.images.retain(|_, (_, asked)| std::mem::take(asked));
        self.splats = self.splats.take().filter(|(_, asked)| *asked).map(|(buffer, _)| (buffer, false));
    }
}
