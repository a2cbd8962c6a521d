//! Buffers and images, each with its name and its history of uses.

use std::sync::{Arc, Mutex};

use ash::vk;
use glam::UVec2;
use gpu_allocator::{MemoryLocation, vulkan::Allocation};

use super::{Device, owned::Owned, status::Doing};
use crate::{
    Result,
    sync::{History, Use},
};

/// What a resource is called in the plan, in captures and in errors.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Label {
    pub name: Arc<str>,
    /// Which of a pair that trade roles.
    pub side: Option<char>,
}

impl<T: AsRef<str>> From<T> for Label {
    fn from(name: T) -> Self {
        Self { name: name.as_ref().into(), side: None }
    }
}

impl Label {
    pub fn on_side(self, side: char) -> Self {
        Self { side: Some(side), ..self }
    }

    pub fn full(&self) -> String {
        self.side.map_or_else(|| self.name.to_string(), |side| format!("{} {side}", self.name))
    }
}

/// What a new resource holds. The first frame that uses it uploads this.
pub enum Contents {
    /// Device memory is not cleared, so it must be written before it is read.
    Undefined,
    Zeros,
    /// For an image: each mip level in turn, with all its layers.
    Bytes(Vec<u8>),
}

impl Contents {
    pub fn of<T: bytemuck::Pod>(items: &[T]) -> Self {
        Self::Bytes(bytemuck::cast_slice(items).to_vec())
    }

    /// For a buffer of exactly these bytes.
    pub fn size(&self) -> u64 {
        if let Self::Bytes(bytes) = self { bytes.len() as u64 } else { 0 }
    }
}

pub struct Tracking {
    pub label: Label,
    pub history: Mutex<History>,
    pub to_upload: Mutex<Contents>,
}

impl Tracking {
    pub fn new(label: Label, history: History, contents: Contents) -> Self {
        Self { label, history: history.into(), to_upload: contents.into() }
    }
}

struct Memory(Allocation, Arc<Device>);

impl Drop for Memory {
    fn drop(&mut self) {
        self.1.free(std::mem::take(&mut self.0));
    }
}

pub struct Buffer {
    pub(super) handle: Owned<vk::Buffer>,
    memory: Memory,
    pub(super) tracking: Tracking,
    pub size: u64,
}

impl Buffer {
    /// In device memory.
    pub fn new(device: &Arc<Device>, label: impl Into<Label>, size: u64, contents: Contents) -> Result<Arc<Self>> {
        Self::in_memory(device, label.into(), size, contents, MemoryLocation::GpuOnly).map(Arc::new)
    }

    pub(super) fn in_memory(
        device: &Arc<Device>,
        label: Label,
        size: u64,
        contents: Contents,
        location: MemoryLocation,
    ) -> Result<Self> {
        use vk::BufferUsageFlags as Usage;
        // A buffer's usage, unlike an image's, does not change how it is stored.
        let usage = Usage::STORAGE_BUFFER | Usage::UNIFORM_BUFFER | Usage::INDIRECT_BUFFER | Usage::INDEX_BUFFER;
        let size = size.max(4);
        let info = vk::BufferCreateInfo::default().size(size).usage(usage | Usage::TRANSFER_SRC | Usage::TRANSFER_DST);
        let name = label.full();
        // SAFETY: a valid description, with a size above zero.
        let handle = Owned::new(device, &name, unsafe { device.raw.create_buffer(&info, None) })?;
        // SAFETY: the buffer is this device's.
        let requirements = unsafe { device.raw.get_buffer_memory_requirements(handle.raw) };
        let memory = Memory(device.allocate(&name, requirements, location, true)?, device.clone());
        // SAFETY: the memory meets the requirements and is freed after the buffer is destroyed.
        unsafe { device.raw.bind_buffer_memory(handle.raw, memory.0.memory(), memory.0.offset()) }
            .doing("binding memory")?;
        Ok(Self { handle, memory, tracking: Tracking::new(label, History::default(), contents), size })
    }

    /// Empty unless the buffer is host-visible. The allocator gives such buffers coherent memory.
    pub(super) fn mapped(&self) -> &[u8] {
        self.memory.0.mapped_slice().unwrap_or_default()
    }

    pub(super) fn mapped_mut(&mut self) -> &mut [u8] {
        self.memory.0.mapped_slice_mut().unwrap_or_default()
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct ImageShape {
    pub format: vk::Format,
    pub size: UVec2,
    /// `Some` for an array, even of one layer.
    pub layers: Option<u32>,
    pub mips: u32,
}

impl ImageShape {
    pub fn flat(format: vk::Format, size: UVec2) -> Self {
        Self { format, size, layers: None, mips: 1 }
    }

    pub fn is_depth(self) -> bool {
        self.range().aspect_mask.contains(vk::ImageAspectFlags::DEPTH)
    }

    /// The whole image.
    pub(super) fn range(self) -> vk::ImageSubresourceRange {
        use vk::{Format, ImageAspectFlags as Aspect};
        let aspect = match self.format {
            Format::D16_UNORM | Format::X8_D24_UNORM_PACK32 | Format::D32_SFLOAT => Aspect::DEPTH,
            Format::D16_UNORM_S8_UINT | Format::D24_UNORM_S8_UINT | Format::D32_SFLOAT_S8_UINT => {
                Aspect::DEPTH | Aspect::STENCIL
            }
            _ => Aspect::COLOR,
        };
        vk::ImageSubresourceRange::default()
            .aspect_mask(aspect)
            .level_count(self.mips)
            .layer_count(self.layers.unwrap_or(1))
    }
}

pub struct Image {
    pub(super) raw: vk::Image,
    pub(super) view: vk::ImageView,
    pub(super) tracking: Tracking,
    pub shape: ImageShape,
    /// What is destroyed with it, in this order. A swapchain or a host keeps its own.
    _view: Option<Owned<vk::ImageView>>,
    _storage: Option<(Owned<vk::Image>, Memory)>,
}

impl Image {
    /// A texture if it has contents, and otherwise a render target.
    pub fn new(
        device: &Arc<Device>,
        label: impl Into<Label>,
        shape: ImageShape,
        contents: Contents,
    ) -> Result<Arc<Self>> {
        use vk::ImageUsageFlags as Usage;
        let usage = match contents {
            Contents::Undefined if shape.is_depth() => Usage::DEPTH_STENCIL_ATTACHMENT,
            Contents::Undefined => Usage::COLOR_ATTACHMENT | Usage::TRANSFER_SRC,
            _ => Usage::TRANSFER_DST,
        };
        let info = vk::ImageCreateInfo::default()
            .image_type(vk::ImageType::TYPE_2D)
            .format(shape.format)
            .extent(vk::Extent3D { width: shape.size.x, height: shape.size.y, depth: 1 })
            .mip_levels(shape.mips)
            .array_layers(shape.layers.unwrap_or(1))
            .samples(vk::SampleCountFlags::TYPE_1)
            .usage(usage | Usage::SAMPLED);
        let label = label.into();
        let name = label.full();
        // SAFETY: callers keep within the device's limits and use formats that every device has.
        let handle = Owned::new(device, &name, unsafe { device.raw.create_image(&info, None) })?;
        // SAFETY: the image is this device's.
        let requirements = unsafe { device.raw.get_image_memory_requirements(handle.raw) };
        let memory = Memory(device.allocate(&name, requirements, MemoryLocation::GpuOnly, false)?, device.clone());
        // SAFETY: the memory meets the requirements and is freed after the image is destroyed.
        unsafe { device.raw.bind_image_memory(handle.raw, memory.0.memory(), memory.0.offset()) }
            .doing("binding memory")?;

        let viewed = Self::viewing(device, handle.raw, shape, Tracking::new(label, History::new_image(), contents))?;
        Ok(Arc::new(Self { _storage: Some((handle, memory)), ..viewed }))
    }

    /// With a view of its own on `raw`, which must be a live image of `device` with this shape.
    pub(super) fn viewing(device: &Arc<Device>, raw: vk::Image, shape: ImageShape, tracking: Tracking) -> Result<Self> {
        let kind = if shape.layers.is_some() { vk::ImageViewType::TYPE_2D_ARRAY } else { vk::ImageViewType::TYPE_2D };
        let info = vk::ImageViewCreateInfo::default()
            .image(raw)
            .view_type(kind)
            .format(shape.format)
            .subresource_range(shape.range());
        // SAFETY: the view matches the image.
        let view = Owned::new(device, &tracking.label.full(), unsafe { device.raw.create_image_view(&info, None) })?;
        Ok(Self { raw, view: view.raw, tracking, shape, _view: Some(view), _storage: None })
    }

    /// A host's attachment, which it has just used as `last`.
    ///
    /// # Safety
    /// The handles must have this shape and stay valid until the frames that use them have finished.
    pub unsafe fn hosted(name: &str, raw: vk::Image, view: vk::ImageView, shape: ImageShape, last: Use) -> Arc<Self> {
        let tracking = Tracking::new(name.into(), History::handed_over(last, "the host"), Contents::Undefined);
        Arc::new(Self { raw, view, tracking, shape, _view: None, _storage: None })
    }
}

/// Anything that can need a barrier.
#[derive(Clone)]
pub enum Resource {
    Buffer(Arc<Buffer>),
    Image(Arc<Image>),
    /// The host-visible buffer of whichever workspace runs the frame.
    Readback(Arc<Tracking>),
}

impl Resource {
    pub fn tracking(&self) -> &Tracking {
        match self {
            Self::Buffer(buffer) => &buffer.tracking,
            Self::Image(image) => &image.tracking,
            Self::Readback(tracking) => tracking,
        }
    }
}
