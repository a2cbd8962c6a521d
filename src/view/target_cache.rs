//! Images and buffers whose size follows the picture's. Each is made when a frame first asks for it, and freed after a
//! drawn frame that does not.

use std::{collections::HashMap, hash::Hash, sync::Arc};

use ash::vk::Format;
use glam::UVec2;

use crate::{
    error::Result,
    vulkan::{Buffer, Contents, Device, Image, ImageShape, Label, SampleCount},
};

pub struct TargetCache {
    device: Arc<Device>,
    images: Pool<(String, ImageShape), Image>,
    buffers: Pool<(Label, u64), Buffer>,
}

impl TargetCache {
    pub const HDR: Format = Format::R16G16B16A16_SFLOAT;
    pub const PICTURE: Format = Format::R8G8B8A8_UNORM;
    pub const DEPTH: Format = Format::D32_SFLOAT;

    pub fn new(device: &Arc<Device>) -> Self {
        Self { device: device.clone(), images: Pool(HashMap::new()), buffers: Pool(HashMap::new()) }
    }

    pub fn image(&mut self, name: &str, format: Format, size: UVec2) -> Result<Arc<Image>> {
        self.multisampled(name, format, size, SampleCount::One)
    }

    pub fn multisampled(
        &mut self,
        name: &str,
        format: Format,
        size: UVec2,
        samples: SampleCount,
    ) -> Result<Arc<Image>> {
        let shape = ImageShape { samples, ..ImageShape::flat(format, size) };
        self.images.get((name.to_owned(), shape), || Image::new(&self.device, name, shape, Contents::Undefined))
    }

    pub fn buffer(&mut self, label: impl Into<Label>, size: u64) -> Result<Arc<Buffer>> {
        let label = label.into();
        self.buffers.get((label.clone(), size), || Buffer::new(&self.device, label, size, Contents::Undefined))
    }

    /// Frees whatever has not been asked for since the last call.
    pub fn free_unused(&mut self) {
        self.images.free_unused();
        self.buffers.free_unused();
    }
}

struct Pool<K, T>(HashMap<K, Entry<T>>);

struct Entry<T> {
    resource: Arc<T>,
    is_used: bool,
}

impl<K: Eq + Hash, T> Pool<K, T> {
    fn get(&mut self, key: K, make: impl FnOnce() -> Result<Arc<T>>) -> Result<Arc<T>> {
        let resource = self.0.get(&key).map_or_else(make, |entry| Ok(entry.resource.clone()))?;
        self.0.insert(key, Entry { resource: resource.clone(), is_used: true });
        Ok(resource)
    }

    fn free_unused(&mut self) {
        self.0.retain(|_, entry| std::mem::take(&mut entry.is_used));
    }
}
