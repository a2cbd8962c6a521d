//! Creates a swapchain, and chooses its format, size and present mode.

use std::sync::Arc;

use ash::{khr, vk};
use glam::UVec2;

use super::surface::Surface;
use crate::{
    error::{Error, ErrorKind, Result},
    vulkan::{
        barriers::History,
        device::{Context, Device, Owned, Queue},
        resources::{Contents, Image, ImageShape, Tracking},
    },
};

/// Prefers a UNORM format, which stores what the shader writes. User interfaces are designed to blend in sRGB, and an
/// SRGB format would blend them in linear colour.
fn choose_format(offered: &[vk::SurfaceFormatKHR]) -> Option<vk::SurfaceFormatKHR> {
    use vk::Format as F;
    let wanted = [
        F::B8G8R8A8_UNORM,
        F::R8G8B8A8_UNORM,
        F::B8G8R8A8_SRGB,
        F::R8G8B8A8_SRGB,
        F::A2B10G10R10_UNORM_PACK32,
        F::A2R10G10B10_UNORM_PACK32,
    ];
    let standard = offered.iter().filter(|it| it.color_space == vk::ColorSpaceKHR::SRGB_NONLINEAR);
    standard.min_by_key(|it| wanted.iter().position(|&format| format == it.format).unwrap_or(wanted.len())).copied()
}

/// FIFO is always offered.
fn choose_mode(offered: &[vk::PresentModeKHR], vsync: bool) -> vk::PresentModeKHR {
    let unthrottled = [vk::PresentModeKHR::IMMEDIATE, vk::PresentModeKHR::MAILBOX];
    unthrottled.into_iter().find(|mode| !vsync && offered.contains(mode)).unwrap_or(vk::PresentModeKHR::FIFO)
}

/// `None` while minimised. On Wayland the surface has no size of its own, and takes the swapchain's.
fn choose_size(surface: &vk::SurfaceCapabilitiesKHR, window: UVec2) -> Option<UVec2> {
    let [current, least, most] = [surface.current_extent, surface.min_image_extent, surface.max_image_extent]
        .map(|it| UVec2::new(it.width, it.height));
    let size = if current.x == u32::MAX { window.max(least).min(most) } else { current };
    (size.min(window).min_element() > 0).then_some(size)
}

/// One more than the display needs, so that acquiring rarely waits. A maximum of zero means no limit.
fn choose_count(surface: &vk::SurfaceCapabilitiesKHR) -> u32 {
    let most = if surface.max_image_count == 0 { u32::MAX } else { surface.max_image_count };
    (surface.min_image_count + 1).min(most)
}

fn choose_alpha(offered: vk::CompositeAlphaFlagsKHR) -> vk::CompositeAlphaFlagsKHR {
    use vk::CompositeAlphaFlagsKHR as Alpha;
    [Alpha::OPAQUE, Alpha::INHERIT, Alpha::PRE_MULTIPLIED]
        .into_iter()
        .find(|&mode| offered.contains(mode))
        .unwrap_or(Alpha::POST_MULTIPLIED)
}

pub struct Swapchain {
    pub raw: vk::SwapchainKHR,
    pub functions: khr::swapchain::Device,
    /// Each with the semaphore that presenting it waits for.
    pub images: Vec<(Arc<Image>, Owned<vk::Semaphore>)>,
    pub is_fifo: bool,
    device: Arc<Device>,
    _surface: Arc<Surface>,
}

impl Swapchain {
    /// `None` while the window has no area. The outer error is the surface's own, which the caller may recover from.
    pub fn new(
        device: &Arc<Device>,
        surface: &Arc<Surface>,
        window: UVec2,
        vsync: bool,
        old: Option<&Self>,
    ) -> Result<Result<Option<Self>>, vk::Result> {
        let (queries, physical) = (&surface.functions, device.physical.raw);
        // SAFETY: queries on a live surface, with a device of the same instance.
        let (capabilities, formats, modes) = unsafe {
            (
                queries.get_physical_device_surface_capabilities(physical, surface.raw)?,
                queries.get_physical_device_surface_formats(physical, surface.raw)?,
                queries.get_physical_device_surface_present_modes(physical, surface.raw)?,
            )
        };
        let Some(size) = choose_size(&capabilities, window) else { return Ok(Ok(None)) };
        let Some(format) = choose_format(&formats) else {
            return Ok(Err(Error::new(
                ErrorKind::Unavailable,
                "the window offers no sRGB colour space; turn HDR off for this display",
            )));
        };
        let identity = vk::SurfaceTransformFlagsKHR::IDENTITY;
        let info = vk::SwapchainCreateInfoKHR::default()
            .surface(surface.raw)
            .min_image_count(choose_count(&capabilities))
            .image_format(format.format)
            .image_color_space(format.color_space)
            .image_extent(vk::Extent2D { width: size.x, height: size.y })
            .image_array_layers(1)
            .image_usage(vk::ImageUsageFlags::COLOR_ATTACHMENT)
            .pre_transform(if capabilities.supported_transforms.contains(identity) {
                identity
            } else {
                capabilities.current_transform
            })
            .composite_alpha(choose_alpha(capabilities.supported_composite_alpha))
            .present_mode(choose_mode(&modes, vsync))
            .clipped(true)
            .old_swapchain(old.map_or_else(Default::default, |old| old.raw));
        let functions = khr::swapchain::Device::new(&device.instance.raw, &device.raw);
        // SAFETY: every value is one that the surface offered, and the swapchain holds the surface.
        let raw = unsafe { functions.create_swapchain(&info, None)? };
        device.name(raw, "swapchain");
        let (device, is_fifo) = (device.clone(), info.present_mode == vk::PresentModeKHR::FIFO);
        let empty = Self { raw, functions, images: Vec::new(), is_fifo, device, _surface: surface.clone() };
        Ok(empty.with_images(ImageShape::flat(format.format, size)).map(Some))
    }

    fn with_images(mut self, shape: ImageShape) -> Result<Self> {
        // SAFETY: the swapchain is alive.
        for raw in unsafe { self.functions.get_swapchain_images(self.raw) }.context("listing swapchain images")? {
            self.device.name(raw, "swapchain");
            let tracking = Tracking::new("swapchain".into(), History::new_image(), Contents::Undefined);
            let drawn = Owned::semaphore(&self.device, "image drawn", vk::SemaphoreType::BINARY)?;
            self.images.push((Arc::new(Image::viewing(&self.device, raw, shape, tracking)?), drawn));
        }
        Ok(self)
    }
}

impl Drop for Swapchain {
    fn drop(&mut self) {
        // SAFETY: core Vulkan cannot wait for a present, so this waits for the whole queue, after which no image is
        // in use. That happens on a resize, never in a steady frame. It fails only on a lost device.
        unsafe {
            let _ = self.device.with_queue(Queue::Graphics, |queue| self.device.raw.queue_wait_idle(queue));
            self.images.clear();
            self.functions.destroy_swapchain(self.raw, None);
        }
    }
}

#[cfg(test)]
mod tests {
    use vk::{Format, PresentModeKHR as Mode};

    use super::*;

    fn surface(current: [u32; 2]) -> vk::SurfaceCapabilitiesKHR {
        let extent = |[width, height]: [u32; 2]| vk::Extent2D { width, height };
        vk::SurfaceCapabilitiesKHR::default()
            .current_extent(extent(current))
            .min_image_extent(extent([1, 1]))
            .max_image_extent(extent([4096, 4096]))
    }

    #[test]
    fn the_surface_decides_the_size_unless_it_has_none() {
        let window = UVec2::new(5000, 600);
        assert_eq!(choose_size(&surface([800, 450]), window), Some(UVec2::new(800, 450)));
        assert_eq!(choose_size(&surface([u32::MAX; 2]), window), Some(UVec2::new(4096, 600)));
    }

    #[test]
    fn a_minimised_window_gets_no_swapchain() {
        assert_eq!(choose_size(&surface([0, 0]), UVec2::new(800, 450)), None);
        assert_eq!(choose_size(&surface([u32::MAX; 2]), UVec2::ZERO), None);
    }

    #[test]
    fn takes_the_best_format_in_any_order() {
        let offer = |formats: &[Format]| {
            formats.iter().map(|&format| vk::SurfaceFormatKHR::default().format(format)).collect::<Vec<_>>()
        };
        let chosen = |formats: &[Format]| choose_format(&offer(formats)).map(|it| it.format);
        assert_eq!(chosen(&[Format::B8G8R8A8_SRGB, Format::R8G8B8A8_UNORM]), Some(Format::R8G8B8A8_UNORM));
        assert_eq!(chosen(&[Format::R5G6B5_UNORM_PACK16, Format::R8G8B8A8_SRGB]), Some(Format::R8G8B8A8_SRGB));
        assert_eq!(chosen(&[Format::R5G6B5_UNORM_PACK16]), Some(Format::R5G6B5_UNORM_PACK16));
        let hdr = offer(&[Format::B8G8R8A8_UNORM])[0].color_space(vk::ColorSpaceKHR::HDR10_ST2084_EXT);
        assert!(choose_format(&[hdr]).is_none());
    }

    #[test]
    fn vsync_off_falls_back_to_what_is_offered() {
        assert_eq!(choose_mode(&[Mode::MAILBOX, Mode::IMMEDIATE, Mode::FIFO], true), Mode::FIFO);
        assert_eq!(choose_mode(&[Mode::MAILBOX, Mode::IMMEDIATE, Mode::FIFO], false), Mode::IMMEDIATE);
        assert_eq!(choose_mode(&[Mode::FIFO, Mode::MAILBOX], false), Mode::MAILBOX);
        assert_eq!(choose_mode(&[Mode::FIFO], false), Mode::FIFO);
    }

    #[test]
    fn the_image_count_and_alpha_respect_the_surface() {
        assert_eq!(choose_count(&surface([1, 1]).min_image_count(3).max_image_count(0)), 4);
        assert_eq!(choose_count(&surface([1, 1]).min_image_count(2).max_image_count(2)), 2);
        assert_eq!(choose_alpha(vk::CompositeAlphaFlagsKHR::INHERIT), vk::CompositeAlphaFlagsKHR::INHERIT);
    }
}
