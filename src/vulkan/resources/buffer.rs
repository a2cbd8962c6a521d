//! Buffers.

use std::{
    collections::{HashMap, hash_map::Entry},
    hash::{Hash, Hasher},
    ops::Range,
    sync::{Arc, Mutex},
};

use ash::vk;
use gpu_allocator::MemoryLocation;

use super::{
    memory::Memory,
    tracking::{Contents, Label, Tracking},
};
use crate::{
    error::{Error, Result},
    mutex::lock,
    vulkan::{
        barriers::History,
        device::{Context, Device, Owned},
    },
};

pub struct Buffer {
    /// Fields are dropped in order, so the views go before the buffer, and the buffer before its memory.
    texel_views: Mutex<HashMap<vk::Format, Owned<vk::BufferView>>>,
    pub(in crate::vulkan) handle: Owned<vk::Buffer>,
    backing: Backing,
    pub(in crate::vulkan) tracking: Tracking,
    pub size: u64,
}

enum Backing {
    Own(Memory),
    /// That range of a larger buffer's memory.
    PartOf(Arc<Buffer>, Range<u64>),
}

impl Hash for Buffer {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.tracking.hash(state);
    }
}

impl Buffer {
    /// A buffer in device-local memory.
    pub fn new(device: &Arc<Device>, label: impl Into<Label>, size: u64, contents: Contents) -> Result<Arc<Self>> {
        Self::in_memory(device, label.into(), size, contents, MemoryLocation::GpuOnly).map(Arc::new)
    }

    /// A buffer in device-local memory that holds exactly `items`.
    pub fn holding<T: bytemuck::Pod>(device: &Arc<Device>, label: impl Into<Label>, items: &[T]) -> Result<Arc<Self>> {
        Self::new(device, label, size_of_val(items) as u64, Contents::of(items))
    }

    pub(in crate::vulkan) fn in_memory(
        device: &Arc<Device>,
        label: Label,
        size: u64,
        contents: Contents,
        location: MemoryLocation,
    ) -> Result<Self> {
        let own_memory = |requirements| Memory::new(device, &label, requirements, location, true).map(Backing::Own);
        Self::backed_by(device, label.clone(), size, contents, location, own_memory)
    }

    /// A buffer in device-local memory that is part of another's. `place` is given what it needs, and must return a
    /// device-local buffer with its own memory, and a range of that which meets the needs and is no other buffer's.
    pub(super) fn in_part_of(
        device: &Arc<Device>,
        label: Label,
        size: u64,
        contents: Contents,
        place: impl FnOnce(vk::MemoryRequirements) -> Result<(Arc<Self>, Range<u64>)>,
    ) -> Result<Self> {
        let part = |requirements| place(requirements).map(|(whole, range)| Backing::PartOf(whole, range));
        Self::backed_by(device, label, size, contents, MemoryLocation::GpuOnly, part)
    }

    fn backed_by(
        device: &Arc<Device>,
        label: Label,
        size: u64,
        contents: Contents,
        location: MemoryLocation,
        find_backing: impl FnOnce(vk::MemoryRequirements) -> Result<Backing>,
    ) -> Result<Self> {
        use vk::BufferUsageFlags as Usage;
        // Every buffer gets every usage. Unlike an image's, a buffer's usage does not change how it is stored.
        let usage = Usage::STORAGE_BUFFER | Usage::UNIFORM_BUFFER | Usage::INDIRECT_BUFFER | Usage::INDEX_BUFFER;
        let usage = usage | Usage::STORAGE_TEXEL_BUFFER;
        let size = size.max(4);
        let info = vk::BufferCreateInfo::default().size(size).usage(usage | Usage::TRANSFER_SRC | Usage::TRANSFER_DST);
        // Both queues read a frame's uploads at once, which only concurrent sharing allows. Every other buffer is
        // exclusive: one family owns it at a time.
        let families = device.physical.two_families().filter(|_| location == MemoryLocation::CpuToGpu);
        let info = match &families {
            Some(families) => info.sharing_mode(vk::SharingMode::CONCURRENT).queue_family_indices(families),
            None => info,
        };
        let name = label.full();
        if size > device.limits().buffer_bytes {
            return Err(Error::past_limit(&name, size, device.limits().buffer_bytes, "bytes in one buffer"));
        }
        // SAFETY: a valid description, with a size above zero and within the limit.
        let handle = Owned::new(device, &name, unsafe { device.raw.create_buffer(&info, None) })?;
        // SAFETY: the buffer is this device's.
        let requirements = unsafe { device.raw.get_buffer_memory_requirements(handle.raw) };
        let backing = find_backing(requirements)?;
        let (Memory { allocation, .. }, offset) = backing.memory();
        // SAFETY: the memory meets the requirements and is freed after the buffer is destroyed. Buffers with the same
        // usage need the same alignment and types of memory, so what suits a whole suits its part.
        unsafe { device.raw.bind_buffer_memory(handle.raw, allocation.memory(), allocation.offset() + offset) }
            .context("binding memory")?;
        let tracking = Tracking::new(label, History::new_buffer(), contents);
        Ok(Self { texel_views: Mutex::default(), handle, backing, tracking, size })
    }

    pub fn label(&self) -> &Label {
        &self.tracking.label
    }

    /// All of the buffer, as a storage texel buffer. The view lasts as long as the buffer does.
    pub(in crate::vulkan) fn texel_view(&self, format: vk::Format) -> Result<vk::BufferView> {
        let (mut views, device) = (lock(&self.texel_views), &self.handle.device);
        let new = match views.entry(format) {
            Entry::Occupied(known) => return Ok(known.get().raw),
            Entry::Vacant(new) => new,
        };
        let info = vk::BufferViewCreateInfo::default().buffer(self.handle.raw).format(format).range(vk::WHOLE_SIZE);
        // SAFETY: the buffer has this usage, and every device has the format. Only a device that allows enough texels
        // is given views of anything but a placeholder.
        let created = unsafe { device.raw.create_buffer_view(&info, None) };
        Ok(new.insert(Owned::new(device, &self.tracking.label.full(), created)?).raw)
    }

    /// The buffer whose memory it shares, and the range of that which is set aside for it.
    pub(in crate::vulkan) fn part_of(&self) -> Option<(&Self, Range<u64>)> {
        match &self.backing {
            Backing::Own(_) => None,
            Backing::PartOf(whole, range) => Some((whole, range.clone())),
        }
    }

    /// Empty unless the buffer is host-visible. The allocator gives such buffers coherent memory.
    pub(in crate::vulkan) fn mapped(&self) -> &[u8] {
        let Backing::Own(memory) = &self.backing else { return &[] };
        memory.allocation.mapped_slice().unwrap_or_default()
    }

    pub(in crate::vulkan) fn mapped_mut(&mut self) -> &mut [u8] {
        let Backing::Own(memory) = &mut self.backing else { return &mut [] };
        memory.allocation.mapped_slice_mut().unwrap_or_default()
    }
}

impl Backing {
    /// With the buffer's offset in it.
    fn memory(&self) -> (&Memory, u64) {
        match self {
            Self::Own(memory) => (memory, 0),
            Self::PartOf(whole, range) => (whole.backing.memory().0, range.start),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vulkan::testing::validated_device;

    #[test]
    fn a_buffer_past_the_limit_is_refused() {
        let device = validated_device();
        let error = Buffer::new(&device, "huge", device.limits().buffer_bytes + 1, Contents::Undefined).err().unwrap();
        assert!(error.to_string().contains("bytes in one buffer"), "{error}");
        device.validation_log().check().unwrap();
    }
}
