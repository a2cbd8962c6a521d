//! The images and buffers that a view needs only within a frame. Each is made when a frame first asks for it, and freed
//! once frames have stopped asking, unless the latest rehearsal asked for it too.

use std::{
    collections::{HashMap, hash_map},
    hash::Hash,
    sync::Arc,
};

use ash::vk::Format;
use glam::UVec2;

use crate::{
    error::Result,
    vulkan::{Buffer, Contents, Device, Image, ImageShape, Label, SampleCount},
};

pub struct TargetCache {
    asker: Asker,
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
            asker: Asker::Frame,
            device: device.clone(),
            images: Entries(HashMap::new()),
            buffers: Entries(HashMap::new()),
        }
    }

    /// That of an ordinary picture, with eight bits a channel.
    pub fn picture_shape(size: impl Into<UVec2>) -> ImageShape {
        ImageShape::flat(Self::PICTURE, size.into())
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
        self.images
            .get((name.to_owned(), shape), self.asker, || Image::new(&self.device, name, shape, Contents::Undefined))
    }

    pub fn buffer(&mut self, label: impl Into<Label>, size: u64) -> Result<Arc<Buffer>> {
        let label = label.into();
        self.buffers
            .get((label.clone(), size), self.asker, || Buffer::new(&self.device, label, size, Contents::Undefined))
    }

    /// Frees whatever neither the last frame nor the latest rehearsal asked for.
    pub fn begin_frame(&mut self) {
        self.images.free_unused();
        self.buffers.free_unused();
    }

    /// What is asked for in a rehearsal is kept until the next one. An effect that has nothing to draw for a while
    /// then finds it ready.
    pub fn begin_rehearsal(&mut self) {
        self.asker = Asker::Rehearsal;
        self.images.0.values_mut().for_each(|entry| entry.is_rehearsed = false);
        self.buffers.0.values_mut().for_each(|entry| entry.is_rehearsed = false);
    }

    pub fn end_rehearsal(&mut self) {
        self.asker = Asker::Frame;
    }
}

#[derive(Clone, Copy)]
enum Asker {
    Frame,
    Rehearsal,
}

struct Entries<K, T>(HashMap<K, Entry<T>>);

struct Entry<T> {
    resource: Arc<T>,
    is_used_in_frame: bool,
    is_rehearsed: bool,
}

impl<K: Eq + Hash, T> Entries<K, T> {
    fn get(&mut self, key: K, asker: Asker, make: impl FnOnce() -> Result<Arc<T>>) -> Result<Arc<T>> {
        let entry = match self.0.entry(key) {
            hash_map::Entry::Occupied(known) => known.into_mut(),
            hash_map::Entry::Vacant(place) => {
                place.insert(Entry { resource: make()?, is_used_in_frame: false, is_rehearsed: false })
            }
        };
        match asker {
            Asker::Frame => entry.is_used_in_frame = true,
            Asker::Rehearsal => entry.is_rehearsed = true,
        }
        Ok(entry.resource.clone())
    }

    fn free_unused(&mut self) {
        self.0.retain(|_, entry| std::mem::take(&mut entry.is_used_in_frame) || entry.is_rehearsed);
    }
}
