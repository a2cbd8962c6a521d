//! A window to present to: acquiring, presenting, and rebuilding when the surface changes.

use std::{ffi::CStr, fmt, sync::Arc};

use ash::{khr, vk};
use glam::UVec2;
use raw_window_handle::{HasDisplayHandle, HasWindowHandle, RawDisplayHandle, RawWindowHandle};

use super::{
    Gpu, GpuOptions, Handoff, Image,
    adapter::Adapter,
    fault,
    instance::{Instance, loader},
    owned::Owned,
    status::Doing,
    swapchain::Swapchain,
};
use crate::{
    Error, ErrorKind, Result, lock,
    sync::{History, Use},
};

trait Window: HasWindowHandle + HasDisplayHandle + Send + Sync {}
impl<T: HasWindowHandle + HasDisplayHandle + Send + Sync> Window for T {}

fn no_handle(error: raw_window_handle::HandleError) -> Error {
    Error::new(ErrorKind::Unavailable, format!("the window cannot be drawn to: {error}"))
}

fn handles(window: &dyn Window) -> Result<(RawDisplayHandle, RawWindowHandle)> {
    let given = (window.display_handle().map_err(no_handle)?.into(), window.window_handle().map_err(no_handle)?.into());
    Ok(super::xcb::instead_of(given).unwrap_or(given))
}

pub struct Surface {
    pub raw: vk::SurfaceKHR,
    pub functions: khr::surface::Instance,
    instance: Arc<Instance>,
    window: Arc<dyn Window>,
}

impl Surface {
    fn new(instance: &Arc<Instance>, window: &Arc<dyn Window>) -> Result<Arc<Self>> {
        let (display, handle) = handles(&**window)?;
        // SAFETY: the instance has the display's extensions, and the surface holds both it and the window.
        let raw = unsafe { ash_window::create_surface(loader()?, &instance.raw, display, handle, None) };
        let functions = khr::surface::Instance::new(loader()?, &instance.raw);
        Ok(Arc::new(Self {
            raw: raw.doing("creating the window's surface")?,
            functions,
            instance: instance.clone(),
            window: window.clone(),
        }))
    }

    fn suits(&self, device: vk::PhysicalDevice, family: u32) -> bool {
        // SAFETY: callers pass a device of this instance and one of its families.
        unsafe { self.functions.get_physical_device_surface_support(device, family, self.raw) }.unwrap_or(false)
    }
}

impl Drop for Surface {
    fn drop(&mut self) {
        // SAFETY: a swapchain holds its surface, so there is none.
        unsafe { self.functions.destroy_surface(self.raw, None) }
    }
}

/// A swapchain image that must now be presented or abandoned.
pub struct Acquired {
    pub image: Arc<Image>,
    pub handoff: Handoff,
    index: u32,
}

/// A window, and a device that can present to it. See [`Renderer::present`](crate::Renderer::present).
pub struct WindowTarget {
    swapchain: Option<Swapchain>,
    /// For acquiring. One is free when no frame holds it.
    semaphores: Vec<Arc<Owned<vk::Semaphore>>>,
    surface: Arc<Surface>,
    gpu: Gpu,
    size: UVec2,
    vsync: bool,
    stale: bool,
    /// Surfaces lost since the last frame that was shown.
    losses: u32,
}

impl fmt::Debug for WindowTarget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("WindowTarget").field("size", &self.size).field("vsync", &self.vsync).finish_non_exhaustive()
    }
}

impl WindowTarget {
    /// Opens a device for `window`, whose `size` is in physical pixels. Vsync is on.
    pub fn new<W: HasWindowHandle + HasDisplayHandle + Send + Sync + 'static>(
        window: Arc<W>,
        size: [u32; 2],
        options: &GpuOptions,
    ) -> Result<Self> {
        let (display, _) = handles(&*window)?;
        let extensions =
            ash_window::enumerate_required_extensions(display).doing("looking for this kind of display")?;
        // SAFETY: these point to static, terminated names.
        let extensions: Vec<_> = extensions.iter().map(|&name| unsafe { CStr::from_ptr(name) }).collect();
        let instance = Arc::new(Instance::new(options.validate, &extensions)?);
        let surface = Surface::new(&instance, &(window as Arc<dyn Window>))?;
        let adapters = Adapter::all(&instance, |device, family| surface.suits(device, family))?;
        let gpu = Gpu::open(instance, adapters, options, true)?;
        Ok(Self {
            swapchain: None,
            semaphores: Vec::new(),
            surface,
            gpu,
            size: size.into(),
            vsync: true,
            stale: true,
            losses: 0,
        })
    }

    /// The device. A renderer must be made from it to present here.
    pub fn gpu(&self) -> &Gpu {
        &self.gpu
    }

    /// Call this on every resize. Wayland gives no other sign that the swapchain must change.
    pub fn resize(&mut self, size: [u32; 2]) {
        self.stale |= std::mem::replace(&mut self.size, size.into()) != self.size;
    }

    /// Whether to wait for the display's refresh. It stays on where the surface offers nothing else.
    pub fn set_vsync(&mut self, on: bool) {
        self.stale |= std::mem::replace(&mut self.vsync, on) != on;
    }

    pub(crate) fn size(&self) -> UVec2 {
        self.size
    }

    /// `None` if this frame must be skipped. Nothing has then been signalled, so there is nothing to undo.
    pub(crate) fn acquire(&mut self) -> Result<Option<Acquired>> {
        if self.stale {
            // The old one is retired even if making the new one fails.
            let old = self.swapchain.take();
            match Swapchain::new(&self.gpu.0, &self.surface, self.size, self.vsync, old.as_ref()) {
                Ok(made) => self.swapchain = made?,
                Err(code) => {
                    drop(old);
                    self.recover(code, "creating the swapchain")?;
                }
            }
            self.stale = self.swapchain.is_none();
        }
        let acquired = self.free_semaphore()?;
        let Some(swapchain) = &self.swapchain else { return Ok(None) };

        // A hidden window may never give an image back, and the caller's event loop must keep turning.
        const PATIENCE_NS: u64 = 250_000_000;
        // SAFETY: the semaphore is unsignalled, and no frame holds it.
        let acquire = || unsafe {
            swapchain.functions.acquire_next_image(swapchain.raw, PATIENCE_NS, acquired.raw, vk::Fence::null())
        };
        let outcome = match fault::at(fault::Point::Acquire) {
            Ok(()) => acquire(),
            Err(vk::Result::SUBOPTIMAL_KHR) => acquire().map(|(index, _)| (index, true)),
            Err(code) => Err(code),
        };
        match outcome {
            // A suboptimal acquire has succeeded and will signal, so the image is presented before rebuilding.
            Ok((index, suboptimal)) => {
                self.stale |= suboptimal;
                let (image, drawn) = &swapchain.images[index as usize];
                *lock(&image.tracking.history) = History::handed_over(Use::Present, "the display");
                Ok(Some(Acquired { image: image.clone(), handoff: Handoff { acquired, drawn: drawn.raw }, index }))
            }
            Err(vk::Result::TIMEOUT | vk::Result::NOT_READY) => Ok(None),
            Err(code) => self.recover(code, "acquiring a swapchain image").map(|()| None),
        }
    }

    fn free_semaphore(&mut self) -> Result<Arc<Owned<vk::Semaphore>>> {
        if let Some(free) = self.semaphores.iter().find(|semaphore| Arc::strong_count(semaphore) == 1) {
            return Ok(free.clone());
        }
        let new = Arc::new(Owned::semaphore(&self.gpu.0, "image acquired", vk::SemaphoreType::BINARY)?);
        self.semaphores.push(new.clone());
        Ok(new)
    }

    /// Presents an image whose frame has been submitted.
    pub(crate) fn present(&mut self, acquired: Acquired) -> Result<()> {
        let Some(swapchain) = &self.swapchain else { return Ok(()) };
        let (waits, swapchains, indices) = ([acquired.handoff.drawn], [swapchain.raw], [acquired.index]);
        let info =
            vk::PresentInfoKHR::default().wait_semaphores(&waits).swapchains(&swapchains).image_indices(&indices);
        // SAFETY: the submitted frame signals the semaphore, after moving the image to the layout for presenting.
        let outcome = self.gpu.0.with_queue(|queue| unsafe { swapchain.functions.queue_present(queue, &info) });
        match fault::at(fault::Point::Present).and(outcome) {
            Ok(suboptimal) => {
                self.stale |= suboptimal;
                self.losses = 0;
                Ok(())
            }
            Err(code) => self.recover(code, "presenting"),
        }
    }

    /// Gives up an image whose frame could not be submitted.
    pub(crate) fn abandon(&mut self, acquired: Acquired) {
        let waits = [vk::SemaphoreSubmitInfo::default()
            .semaphore(acquired.handoff.acquired.raw)
            .stage_mask(vk::PipelineStageFlags2::ALL_COMMANDS)];
        let (device, batch) = (&self.gpu.0, vk::SubmitInfo2::default().wait_semaphore_infos(&waits));
        // SAFETY: the acquire signals the semaphore, which can be neither reused nor destroyed until that is consumed.
        let _ = device.with_queue(|queue| unsafe { device.raw.queue_submit2(queue, &[batch], vk::Fence::null()) });
        (self.swapchain, self.stale) = (None, true);
    }

    fn recover(&mut self, code: vk::Result, doing: &str) -> Result<()> {
        self.stale = true;
        match code {
            vk::Result::ERROR_OUT_OF_DATE_KHR | vk::Result::SUBOPTIMAL_KHR => Ok(()),
            vk::Result::ERROR_SURFACE_LOST_KHR => {
                self.swapchain = None;
                self.losses += 1;
                self.surface = Surface::new(&self.surface.instance, &self.surface.window)?;
                let adapter = &self.gpu.0.adapter;
                if self.losses > 3 || !self.surface.suits(adapter.raw, adapter.queue_family) {
                    return Err(Error::new(
                        ErrorKind::Unavailable,
                        "the window's surface was lost and cannot be made again; start again",
                    ));
                }
                Ok(())
            }
            code => Err(code).doing(doing),
        }
    }
}
