//! A window's surface.

use std::{ffi::CStr, sync::Arc};

use ash::{khr, vk};
use raw_window_handle::{HandleError, HasDisplayHandle, HasWindowHandle, RawDisplayHandle, RawWindowHandle};

use super::xcb;
use crate::{
    error::{Error, ErrorKind, Result},
    vulkan::device::{Context, Instance, loader},
};

pub trait Window: HasWindowHandle + HasDisplayHandle + Send + Sync {}
impl<T: HasWindowHandle + HasDisplayHandle + Send + Sync> Window for T {}

fn handles(window: &dyn Window) -> Result<(RawDisplayHandle, RawWindowHandle)> {
    let missing =
        |error: HandleError| Error::new(ErrorKind::Unavailable, format!("the window cannot be drawn to: {error}"));
    let given = (window.display_handle().map_err(missing)?.into(), window.window_handle().map_err(missing)?.into());
    Ok(xcb::instead_of(given).unwrap_or(given))
}

/// The instance extensions that a surface for `window` needs.
pub fn required_extensions(window: &dyn Window) -> Result<Vec<&'static CStr>> {
    let (display, _) = handles(window)?;
    let names = ash_window::enumerate_required_extensions(display).context("looking for this kind of display")?;
    // SAFETY: these point to static, terminated names.
    Ok(names.iter().map(|&name| unsafe { CStr::from_ptr(name) }).collect())
}

/// # Safety
/// The instance must have the display's extensions, and the window must outlive the surface.
unsafe fn create_surface(
    entry: &ash::Entry,
    instance: &ash::Instance,
    display: RawDisplayHandle,
    window: RawWindowHandle,
) -> Result<vk::SurfaceKHR, vk::Result> {
    // ash-window sets the scale of a Metal layer once. This layer follows its window to a display of another scale.
    #[cfg(target_os = "macos")]
    if let RawWindowHandle::AppKit(window) = window {
        // SAFETY: the caller's promise. The view keeps the layer, and an AppKit handle exists only on the main thread.
        return unsafe {
            let layer = raw_window_metal::Layer::from_ns_view(window.ns_view);
            let info = vk::MetalSurfaceCreateInfoEXT::default().layer(layer.as_ptr().as_ptr());
            ash::ext::metal_surface::Instance::new(entry, instance).create_metal_surface(&info, None)
        };
    }
    // SAFETY: the caller's promise.
    unsafe { ash_window::create_surface(entry, instance, display, window, None) }
}

pub struct Surface {
    pub raw: vk::SurfaceKHR,
    pub functions: khr::surface::Instance,
    pub instance: Arc<Instance>,
    pub window: Arc<dyn Window>,
}

impl Surface {
    /// `instance` must have the [`required_extensions`].
    pub fn new(instance: &Arc<Instance>, window: &Arc<dyn Window>) -> Result<Arc<Self>> {
        let (display, handle) = handles(&**window)?;
        // SAFETY: the instance has the display's extensions, and the surface holds both it and the window.
        let raw = unsafe { create_surface(loader()?, &instance.raw, display, handle) };
        let functions = khr::surface::Instance::new(loader()?, &instance.raw);
        Ok(Arc::new(Self {
            raw: raw.context("creating the window's surface")?,
            functions,
            instance: instance.clone(),
            window: window.clone(),
        }))
    }

    /// Whether a queue family can present to the surface.
    pub fn is_supported_by(&self, device: vk::PhysicalDevice, family: u32) -> bool {
        // SAFETY: callers pass a device of this instance and one of its families.
        unsafe { self.functions.get_physical_device_surface_support(device, family, self.raw) }.unwrap_or(false)
    }
}

impl Drop for Surface {
    fn drop(&mut self) {
        // SAFETY: a swapchain holds its surface, so no swapchain is left.
        unsafe { self.functions.destroy_surface(self.raw, None) }
    }
}
