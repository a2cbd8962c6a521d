//! Images, each with one view of the whole.

use std::{
    hash::{Hash, Hasher},
    sync::{Arc, Mutex},
};

use ash::vk;
use glam::UVec2;
use gpu_allocator::MemoryLocation;

use super::{
    memory::Memory,
    tracking::{Contents, Label, Tracking},
};
use crate::{
    error::{Error, Result},
    mutex::lock,
    vulkan::{
        barriers::{History, Holds, Use},
        device::{Context, Device, Owned, SampleCount},
    },
};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct ImageShape {
    pub format: vk::Format,
    pub size: UVec2,
    /// `Some` for an array, even of one layer.
    pub layers: Option<u32>,
    pub mips: u32,
    pub samples: SampleCount,
}

impl ImageShape {
    /// With one layer, one mip level and one sample.
    pub fn flat(format: vk::Format, size: UVec2) -> Self {
        Self { format, size, layers: None, mips: 1, samples: SampleCount::One }
    }

    pub fn is_depth(self) -> bool {
        self.range().aspect_mask.contains(vk::ImageAspectFlags::DEPTH)
    }

    /// Whether writing to an attachment of this format converts linear colour to sRGB.
    pub fn encodes_srgb(self) -> bool {
        use vk::Format;
        matches!(self.format, Format::B8G8R8A8_SRGB | Format::R8G8B8A8_SRGB | Format::A8B8G8R8_SRGB_PACK32)
    }

    /// The size of a texel in a copy to or from a buffer.
    pub(in crate::vulkan) fn bytes_per_texel(self) -> u64 {
        match self.format {
            vk::Format::R32G32B32A32_SFLOAT => 16,
            vk::Format::R16G16B16A16_SFLOAT => 8,
            _ => 4,
        }
    }

    /// The subresource range of the whole image.
    pub(in crate::vulkan) fn range(self) -> vk::ImageSubresourceRange {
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
    /// A stand-in has none until a host gives it some, and may be given others for each frame.
    handles: Mutex<Option<(vk::Image, vk::ImageView)>>,
    pub(in crate::vulkan) tracking: Tracking,
    pub shape: ImageShape,
    /// The objects that are destroyed with it, in this order. A swapchain owns its images, and a host its views too.
    owned_view: Option<Owned<vk::ImageView>>,
    _storage: Option<(Owned<vk::Image>, Memory)>,
}

impl Hash for Image {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.tracking.hash(state);
    }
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
            Contents::Undefined => Usage::COLOR_ATTACHMENT,
            _ => Usage::empty(),
        };
        let info = vk::ImageCreateInfo::default()
            .image_type(vk::ImageType::TYPE_2D)
            .format(shape.format)
            .extent(vk::Extent3D { width: shape.size.x, height: shape.size.y, depth: 1 })
            .mip_levels(shape.mips)
            .array_layers(shape.layers.unwrap_or(1))
            .samples(shape.samples.flag())
            .usage(usage | Usage::SAMPLED | Usage::TRANSFER_SRC | Usage::TRANSFER_DST);
        let label = label.into().holding(Holds::Values);
        let name = label.full();
        let (side, most) = (shape.size.max_element(), device.limits().texture_side);
        if side > most {
            return Err(Error::past_limit(&name, side.into(), most.into(), "texels along a side"));
        }
        // SAFETY: callers keep within the limit on layers, and use formats that every device has.
        let handle = Owned::new(device, &name, unsafe { device.raw.create_image(&info, None) })?;
        // SAFETY: the image is this device's.
        let requirements = unsafe { device.raw.get_image_memory_requirements(handle.raw) };
        let memory = Memory::new(device, &label, requirements, MemoryLocation::GpuOnly, false)?;
        // SAFETY: the memory meets the requirements and is freed after the image is destroyed.
        unsafe { device.raw.bind_image_memory(handle.raw, memory.allocation.memory(), memory.allocation.offset()) }
            .context("binding memory")?;

        let viewed = Self::viewing(device, handle.raw, shape, Tracking::new(label, History::new_image(), contents))?;
        Ok(Arc::new(Self { _storage: Some((handle, memory)), ..viewed }))
    }

    /// Wraps `raw` and creates a view of it. It must be a live image of `device`, with this shape.
    pub(in crate::vulkan) fn viewing(
        device: &Arc<Device>,
        raw: vk::Image,
        shape: ImageShape,
        tracking: Tracking,
    ) -> Result<Self> {
        let kind = if shape.layers.is_some() { vk::ImageViewType::TYPE_2D_ARRAY } else { vk::ImageViewType::TYPE_2D };
        let info = vk::ImageViewCreateInfo::default()
            .image(raw)
            .view_type(kind)
            .format(shape.format)
            .subresource_range(shape.range());
        // SAFETY: the view matches the image.
        let view = Owned::new(device, &tracking.label.full(), unsafe { device.raw.create_image_view(&info, None) })?;
        Ok(Self { handles: Some((raw, view.raw)).into(), tracking, shape, owned_view: Some(view), _storage: None })
    }

    /// Makes the next frame treat it as a swapchain image that has just been acquired.
    pub fn mark_acquired(&self) {
        *lock(&self.tracking.history) = History::just_acquired().into();
    }

    /// Stands for an image of someone else's. It can be in a graph, and must be given handles before that is recorded.
    pub fn stand_in(name: &str, shape: ImageShape) -> Arc<Self> {
        let tracking = Tracking::new(name.into(), History::new_image(), Contents::Undefined);
        Arc::new(Self { handles: None.into(), tracking, shape, owned_view: None, _storage: None })
    }

    pub(in crate::vulkan) fn is_stand_in(&self) -> bool {
        self.owned_view.is_none()
    }

    /// Makes a stand-in be a host's attachment, which the host has just used as `last`.
    ///
    /// # Safety
    /// The handles must have its shape, and stay valid until the frames that are recorded with them have finished.
    pub unsafe fn stand_for(&self, raw: vk::Image, view: vk::ImageView, last: Use) {
        assert!(self.is_stand_in(), "any other image keeps its handles");
        *lock(&self.handles) = Some((raw, view));
        *lock(&self.tracking.history) = History::after_outside_use(last, "the host").into();
    }

    pub(in crate::vulkan) fn raw(&self) -> vk::Image {
        self.handles().0
    }

    pub(in crate::vulkan) fn view(&self) -> vk::ImageView {
        self.handles().1
    }

    fn handles(&self) -> (vk::Image, vk::ImageView) {
        lock(&self.handles).expect("a stand-in is given handles before it is recorded")
    }
}
