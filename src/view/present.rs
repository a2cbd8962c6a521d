//! Drawing to a window.

use std::{fmt, sync::Arc, time::Instant};

use glam::UVec2;
use raw_window_handle::{HasDisplayHandle, HasWindowHandle};

use super::{destination::Destination, headless::Picture, state::View, target_cache::TargetCache};
use crate::{
    error::{Error, Result},
    gpu::Gpu,
    limits::check_size,
    passes::{overlay::Overlay, post::tonemap},
    shaders::REQUIREMENTS,
    vulkan::{AcquiredImage, GpuOptions, Presenter, barriers::Use},
    world::World,
};

/// A window, and a device that can present to it. See [`View::present`].
pub struct WindowTarget {
    presenter: Presenter,
    gpu: Gpu,
    before_present: Option<Box<dyn Fn() + Send + Sync>>,
}

impl fmt::Debug for WindowTarget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("WindowTarget")
            .field("size", &self.presenter.size())
            .field("vsync", &self.presenter.vsync())
            .finish_non_exhaustive()
    }
}

impl WindowTarget {
    /// Opens a device for `window`, whose `size` is in physical pixels. Vsync is on.
    pub fn new<W: HasWindowHandle + HasDisplayHandle + Send + Sync + 'static>(
        window: Arc<W>,
        size: [u32; 2],
        options: &GpuOptions,
    ) -> Result<Self> {
        let presenter = Presenter::new(window, size.into(), options, REQUIREMENTS)?;
        let gpu = Gpu::on(presenter.device().clone(), options.pipeline_cache.as_deref());
        Ok(Self { gpu, presenter, before_present: None })
    }

    /// The device. A world and a view must be made from it to present here.
    pub fn gpu(&self) -> &Gpu {
        &self.gpu
    }

    /// Call this on every resize. Wayland gives no other sign that the swapchain must change.
    pub fn resize(&mut self, size: [u32; 2]) {
        self.presenter.resize(size.into());
    }

    /// Whether to wait for the display's refresh. It stays on where the surface offers nothing else.
    pub fn set_vsync(&mut self, on: bool) {
        self.presenter.set_vsync(on);
    }

    /// Calls `notify` just before each present that waits for the display's refresh, and never for a skipped frame.
    ///
    /// With winit, call `Window::pre_present_notify` there. On Wayland, presenting to a hidden window blocks until it
    /// is shown again. That call makes winit hold back the next redraw instead, so the event loop keeps turning.
    pub fn set_before_present(&mut self, notify: impl Fn() + Send + Sync + 'static) {
        self.before_present = Some(Box::new(notify));
    }
}

impl View {
    /// Draws a frame with `overlay` on top, and shows it.
    ///
    /// Returns `false` if the window is minimised or its swapchain must be rebuilt first. The frame is then skipped
    /// before anything has changed, and its steps stay due.
    pub fn present(&mut self, world: &mut World, window: &mut WindowTarget, overlay: &Overlay) -> Result<bool> {
        if !Arc::ptr_eq(&self.gpu.device, &window.gpu.device) {
            return Err(Error::input("a view can present only to the window whose `gpu` it was made from"));
        }
        if self.settings.transparent {
            return Err(Error::input("a window cannot show a transparent background; turn `transparent` off"));
        }
        overlay.check(&self.gpu.device)?;
        let WindowTarget { presenter, before_present, .. } = window;
        self.guarded(world, |view, world| {
            view.catch_up(world, world.steps_per_frame(), presenter.size().max(UVec2::ONE))?;
            // Waiting first frees that frame's acquire semaphore for this one.
            world.submitter.wait_for_free_frame()?;
            let began = Instant::now();
            let Some(acquired) = presenter.acquire()? else { return Ok(false) };
            world.submitter.note_cpu_work("acquire image", began);
            if let Err(error) = view.submit_to(world, &acquired, overlay) {
                presenter.abandon(acquired);
                return Err(error);
            }
            if let Some(notify) = before_present.as_ref().filter(|_| presenter.waits_for_refresh()) {
                notify();
            }
            let began = Instant::now();
            presenter.present(acquired)?;
            world.submitter.note_present(began);
            Ok(true)
        })
    }

    fn submit_to(&mut self, world: &mut World, acquired: &AcquiredImage, overlay: &Overlay) -> Result<()> {
        let AcquiredImage { image, semaphores, .. } = acquired;
        let (mut graph, mut report) = (world.new_graph(), self.begin_drawing(world, Destination::Window(image.shape))?);
        self.add_picture(&mut graph, world, image, &mut report)?;
        self.overlay.add_nodes(&mut graph, &self.gpu.device, overlay, image)?;
        let pass = graph.last_pass().unwrap_or(tonemap::PASS);
        graph.add_outside_uses(pass, "present", [(image.clone(), Use::Present)]);
        world.submitter.submit(graph, Some(semaphores), Some(report))
    }

    /// The frame that [`present`](Self::present) would show.
    pub fn screenshot(&mut self, world: &mut World, window: &WindowTarget, overlay: &Overlay) -> Result<Picture> {
        self.picture_with_overlay(world, window.presenter.size(), overlay)
    }

    /// Like [`render`](Self::render), with `overlay` on top.
    pub fn render_with_overlay(&mut self, world: &mut World, overlay: &Overlay) -> Result<Picture> {
        self.picture_with_overlay(world, self.settings.size.into(), overlay)
    }

    fn picture_with_overlay(&mut self, world: &mut World, size: UVec2, overlay: &Overlay) -> Result<Picture> {
        check_size(&self.gpu.device, size)?;
        overlay.check(&self.gpu.device)?;
        self.guarded(world, |view, world| {
            let mut frame = view.build_offscreen(world, TargetCache::picture_shape(size))?;
            view.overlay.add_nodes(&mut frame.graph, &view.gpu.device, overlay, &frame.output)?;
            frame.read_back(world)
        })
    }
}
