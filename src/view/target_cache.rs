//! The images and buffers that a view needs only within a frame. Each is made when a frame first asks for it, and freed
//! once frames have stopped asking.

use std::{collections::HashMap, hash::Hash, sync::Arc};

use ash::vk::Format;
use glam::UVec2;

use crate::{
    error::Result,
    vulkan::{Buffer, Contents, Device, Image, ImageShape, Label, SampleCount},
};

/// Instances come and go, and what only they need is kept for this many frames without them.
const IDLE_FRAMES_FOR_INSTANCES: u32 = 1024;

pub struct TargetCache {
    size: UVec2,
    /// Whether all that the next frame does not ask for is to be freed after it.
    keeps_only_next: bool,
    device: Arc<Device>,
    images: Entries<(String, ImageShape), Image>,
    buffers: Entries<(Label, u64), Buffer>,
}

impl TargetCache {
    pub const HDR: Format = Format::R16G16B16A16_SFLOAT;
    pub const PICTURE: Format = Format::R8G8B8A8_UNORM;
    pub const DEPTH: Format = Format::D32_SFLOAT;

    pub fn new(device: &Arc<Device>) -> Self {
        Self {
            size: UVec2::ZERO,
            keeps_only_next: false,
            device: device.clone(),
            images: Entries(HashMap::new()),
            buffers: Entries(HashMap::new()),
        }
    }

    /// The size of the latest picture.
    pub fn size(&self) -> UVec2 {
        self.size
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
        self.shaped(name, ImageShape { samples, ..ImageShape::flat(format, size) })
    }

    pub fn shaped(&mut self, name: &str, shape: ImageShape) -> Result<Arc<Image>> {
        self.images.get((name.to_owned(), shape), || Image::new(&self.device, name, shape, Contents::Undefined))
    }

    pub fn buffer(&mut self, label: impl Into<Label>, size: u64) -> Result<Arc<Buffer>> {
        let label = label.into();
        self.buffers.get((label.clone(), size), || Buffer::new(&self.device, label, size, Contents::Undefined))
    }

    /// Call this before drawing a picture of `size`. It frees whatever the last one did not ask for, unless the world
    /// `has_instances` and the size is the same.
    pub fn begin_frame(&mut self, size: UVec2, has_instances: bool) {
        let is_same_size = std::mem::replace(&mut self.size, size) == size;
        let most_idle_frames = if has_instances && is_same_size { IDLE_FRAMES_FOR_INSTANCES } else { 0 };
        let keeps_only_next = std::mem::take(&mut self.keeps_only_next) || !is_same_size;
        self.images.free_unused(most_idle_frames, keeps_only_next);
        self.buffers.free_unused(most_idle_frames, keeps_only_next);
    }

    /// Frees whatever the next frame does not ask for, even in a world that has instances.
    pub fn keep_only_next_frame(&mut self) {
        self.keeps_only_next = true;
    }
}

struct Entries<K, T>(HashMap<K, Entry<T>>);

struct Entry<T> {
    resource: Arc<T>,
    /// The frames that have begun since it was asked for.
    idle_frames: u32,
}

impl<K: Eq + Hash, T> Entries<K, T> {
    fn get(&mut self, key: K, make: impl FnOnce() -> Result<Arc<T>>) -> Result<Arc<T>> {
        let resource = self.0.get(&key).map_or_else(make, |entry| Ok(entry.resource.clone()))?;
        self.0.insert(key, Entry { resource: resource.clone(), idle_frames: 0 });
        Ok(resource)
    }

    /// With `keeps_only_next`, an entry that this frame does not ask for is freed at the next, whatever the limit then.
    fn free_unused(&mut self, most_idle_frames: u32, keeps_only_next: bool) {
        self.0.retain(|_, entry| entry.idle_frames <= most_idle_frames);
        for entry in self.0.values_mut() {
            entry.idle_frames = if keeps_only_next { u32::MAX } else { entry.idle_frames + 1 };
        }
    }
}
