//! Acquires and presents swapchain images, and rebuilds the swapchain when the surface changes.

use std::sync::Arc;

use ash::{khr, vk};
use glam::UVec2;

use super::{
    surface::{Surface, Window, required_extensions},
    swapchain::Swapchain,
};
use crate::{
    error::{Error, ErrorKind, Result},
    vulkan::{
        device::{Context, Device, GpuOptions, Instance, Owned, PhysicalDevice, Queue, Requirements, fault},
        resources::Image,
        submit::SwapchainSemaphores,
    },
};

/// A swapchain image that must now be presented or abandoned.
pub struct AcquiredImage {
    pub image: Arc<Image>,
    pub semaphores: SwapchainSemaphores,
    index: u32,
}

pub struct Presenter {
    swapchain: Option<Swapchain>,
    /// For acquiring. One is free when no frame holds it.
    semaphores: Vec<Arc<Owned<vk::Semaphore>>>,
    surface: Arc<Surface>,
    device: Arc<Device>,
    size: UVec2,
    vsync: bool,
    /// Whether the swapchain must be rebuilt before the next acquire.
    stale: bool,
    /// Surfaces lost since the last frame that was shown.
    losses: u32,
}

impl Presenter {
    /// Opens a device that can present to `window`. Vsync is on.
    pub fn new(window: Arc<dyn Window>, size: UVec2, options: &GpuOptions, needs: Requirements) -> Result<Self> {
        let instance = Arc::new(Instance::new(options.validate, &required_extensions(&*window)?)?);
        let surface = Surface::new(&instance, &window)?;
        let candidates =
            PhysicalDevice::all(&instance, needs, |device, family| surface.is_supported_by(device, family))?;
        let device = Device::open(instance, candidates, options, &[khr::swapchain::NAME])?;
        Ok(Self { swapchain: None, semaphores: Vec::new(), surface, device, size, vsync: true, stale: true, losses: 0 })
    }

    pub fn device(&self) -> &Arc<Device> {
        &self.device
    }

    pub fn size(&self) -> UVec2 {
        self.size
    }

    pub fn resize(&mut self, size: UVec2) {
        self.stale |= size != self.size;
        self.size = size;
    }

    pub fn vsync(&self) -> bool {
        self.vsync
    }

    /// Whether presents really wait. With vsync off, they still do on a surface that offers nothing else.
    pub fn waits_for_refresh(&self) -> bool {
        self.swapchain.as_ref().is_some_and(|swapchain| swapchain.is_fifo)
    }

    pub fn set_vsync(&mut self, on: bool) {
        self.stale |= on != self.vsync;
        self.vsync = on;
    }

    /// `None` if this frame must be skipped. Nothing has then been signalled, so there is nothing to undo.
    pub fn acquire(&mut self) -> Result<Option<AcquiredImage>> {
        if self.stale {
            // Passing the old swapchain retires it, even if creating the new one fails.
            let old = self.swapchain.take();
            match Swapchain::new(&self.device, &self.surface, self.size, self.vsync, old.as_ref()) {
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
        const TIMEOUT_NS: u64 = 250_000_000;
        // SAFETY: the semaphore is unsignalled, and no frame holds it.
        let acquire = || unsafe {
            swapchain.functions.acquire_next_image(swapchain.raw, TIMEOUT_NS, acquired.raw, vk::Fence::null())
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
                image.mark_acquired();
                let semaphores = SwapchainSemaphores { acquired, drawn: drawn.raw };
                Ok(Some(AcquiredImage { image: image.clone(), semaphores, index }))
            }
            Err(vk::Result::TIMEOUT | vk::Result::NOT_READY) => Ok(None),
            Err(code) => self.recover(code, "acquiring a swapchain image").map(|()| None),
        }
    }

    fn free_semaphore(&mut self) -> Result<Arc<Owned<vk::Semaphore>>> {
        if let Some(free) = self.semaphores.iter().find(|semaphore| Arc::strong_count(semaphore) == 1) {
            return Ok(free.clone());
        }
        let new = Arc::new(Owned::semaphore(&self.device, "image acquired", vk::SemaphoreType::BINARY)?);
        self.semaphores.push(new.clone());
        Ok(new)
    }

    /// Presents an image whose frame has been submitted.
    pub fn present(&mut self, acquired: AcquiredImage) -> Result<()> {
        let Some(swapchain) = &self.swapchain else { return Ok(()) };
        let (waits, swapchains, indices) = ([acquired.semaphores.drawn], [swapchain.raw], [acquired.index]);
        let info =
            vk::PresentInfoKHR::default().wait_semaphores(&waits).swapchains(&swapchains).image_indices(&indices);
        // SAFETY: the submitted frame signals the semaphore, after moving the image to the layout for presenting.
        let present = |queue| unsafe { swapchain.functions.queue_present(queue, &info) };
        let outcome = self.device.with_queue(Queue::Graphics, present);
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
    pub fn abandon(&mut self, acquired: AcquiredImage) {
        let waits = [vk::SemaphoreSubmitInfo::default()
            .semaphore(acquired.semaphores.acquired.raw)
            .stage_mask(vk::PipelineStageFlags2::ALL_COMMANDS)];
        let (device, batch) = (&self.device, vk::SubmitInfo2::default().wait_semaphore_infos(&waits));
        // SAFETY: the acquire signals the semaphore, which can be neither reused nor destroyed until that is consumed.
        let submit = |queue| unsafe { device.raw.queue_submit2(queue, &[batch], vk::Fence::null()) };
        let _ = device.with_queue(Queue::Graphics, submit);
        (self.swapchain, self.stale) = (None, true);
    }

    fn recover(&mut self, code: vk::Result, activity: &str) -> Result<()> {
        self.stale = true;
        match code {
            vk::Result::ERROR_OUT_OF_DATE_KHR | vk::Result::SUBOPTIMAL_KHR => Ok(()),
            vk::Result::ERROR_SURFACE_LOST_KHR => {
                self.swapchain = None;
                self.losses += 1;
                self.surface = Surface::new(&self.surface.instance, &self.surface.window)?;
                let physical = &self.device.physical;
                if self.losses > 3 || !self.surface.is_supported_by(physical.raw, physical.graphics_family.index) {
                    return Err(Error::new(
                        ErrorKind::Unavailable,
                        "the window's surface was lost and cannot be made again; start again",
                    ));
                }
                Ok(())
            }
            code => Err(code).context(activity),
        }
    }
}
