//! Drawing inside another renderer's frame.
#![allow(unsafe_code, reason = "a host's handles cannot be checked")]

use ash::vk;
use glam::Mat4;

use super::state::Renderer;
use crate::{
    error::{Error, Result},
    limits::{check_samples, check_size},
    params::ViewProjection,
    passes::draw,
    view::RenderTargets,
    vulkan::{Image, ImageShape, SampleCount, barriers::Use},
    world::ViewHandle,
};

/// One of a host's attachments: two-dimensional, with one layer and one mip level.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct HostImage {
    /// The image, for barriers.
    pub image: vk::Image,
    /// A view of all of it. For a depth format with stencil, of the depth aspect alone.
    pub view: vk::ImageView,
    /// The view's format.
    pub format: vk::Format,
}

impl HostImage {
    /// From its three parts.
    pub fn new(image: vk::Image, view: vk::ImageView, format: vk::Format) -> Self {
        Self { image, view, format }
    }
}

/// Where and how [`Renderer::record`] draws.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct HostFrame {
    /// Recording, and outside rendering.
    pub commands: vk::CommandBuffer,
    /// The size of both images.
    pub size: [u32; 2],
    /// The samples in each pixel of both images. The host resolves the colour image itself, afterward.
    pub samples: SampleCount,
    /// Gets linear, premultiplied light, so it should have a floating-point or sRGB format. It comes and goes in
    /// `COLOR_ATTACHMENT_OPTIMAL`.
    pub color: HostImage,
    /// Hides, softens and, with a depth collider, stops particles. It needs `SAMPLED` usage, and comes and goes in
    /// `DEPTH_STENCIL_ATTACHMENT_OPTIMAL`.
    pub depth: Option<HostImage>,
    /// From world to a right-handed view space that looks down -Z, by columns.
    pub view: [[f32; 4]; 4],
    /// From there to Vulkan's clip space, with Y down and depth from 0 to 1, by columns.
    pub projection: [[f32; 4]; 4],
    /// Whether `projection` has Y up instead, as in wgpu and with a viewport of negative height.
    pub clip_y_is_up: bool,
    /// Whether nearer means a greater depth value.
    pub reversed_depth: bool,
    /// How many calls of [`Renderer::record`] can be unfinished on the GPU at once, this one included: the host's
    /// frames in flight, times its calls a frame.
    pub calls_in_flight: u32,
    /// From [`Renderer::add_view`], if this is not the main view.
    pub view_handle: Option<ViewHandle>,
}

impl HostFrame {
    /// With one sample, no depth image, Y down, depth not reversed, and two calls in flight.
    pub fn new(
        commands: vk::CommandBuffer,
        size: [u32; 2],
        color: HostImage,
        view: [[f32; 4]; 4],
        projection: [[f32; 4]; 4],
    ) -> Self {
        let samples = SampleCount::One;
        Self {
            commands,
            size,
            samples,
            color,
            depth: None,
            view,
            projection,
            clip_y_is_up: false,
            reversed_depth: false,
            calls_in_flight: 2,
            view_handle: None,
        }
    }
}

impl Renderer {
    /// Records the steps that are due and draws the effect over the host's images, with no background and no
    /// post-processing. Lutin records every barrier that it needs, taking both images to have just been drawn to.
    /// It leaves its own pipeline, descriptors, viewport and scissor bound.
    ///
    /// One call takes at most 32 steps, and fewer past two million particles, so a long prewarm is spread over several
    /// frames. [`steps_due`](Self::steps_due) tells when it is over.
    ///
    /// # Safety
    ///
    /// - The renderer's [`Gpu`](crate::Gpu) came from [`from_host`](crate::Gpu::from_host), the handles in `host`
    ///   belong to that device, and all is as [`HostFrame`] describes. No occlusion query is active.
    /// - Every command buffer that this returns `Ok` for is submitted once, to one queue, in the order of recording.
    ///   A host that must discard one drops the renderer.
    /// - The one recorded `calls_in_flight` calls ago has finished, and all have before the renderer is dropped.
    pub unsafe fn record(&mut self, host: &HostFrame) -> Result<()> {
        let [from_world, projection] = [host.view, host.projection].map(|columns| Mat4::from_cols_array_2d(&columns));
        let projection =
            if host.clip_y_is_up { Mat4::from_scale([1.0, -1.0, 1.0].into()) * projection } else { projection };
        let camera =
            ViewProjection { from_world, projection, size: host.size.into(), reversed_depth: host.reversed_depth };
        check_size(&self.gpu.device, camera.size)?;
        check_samples(&self.gpu.device, host.samples)?;
        if !self.gpu.device.is_hosted() {
            return Err(Error::input("`record` needs a renderer whose Gpu came from `Gpu::from_host`"));
        }
        if host.depth.is_none() && self.world.hits_depth() {
            return Err(Error::input("the effect has a depth collider, so the host must give a depth image"));
        }
        if !(from_world.inverse().is_finite() && projection.inverse().is_finite()) {
            return Err(Error::input("the view and projection matrices must be finite and invertible"));
        }

        let record = |this: &mut Self| {
            // SAFETY: the caller promises that the call `calls_in_flight` back has finished, and so all before it.
            unsafe { this.submitter.retire(host.calls_in_flight.saturating_sub(1) as usize)? };

            // SAFETY: the caller promises that the images are as described, and keeps them while its commands run.
            let image = |name, it: HostImage, last| unsafe {
                let shape = ImageShape { samples: host.samples, ..ImageShape::flat(it.format, camera.size) };
                Image::hosted(name, it.image, it.view, shape, last)
            };
            let color = image("host color", host.color, Use::ColorBlend);
            let depth = host.depth.map(|depth| image("host depth", depth, Use::DepthWrite));
            this.view.cache.begin_frame(camera.size, this.world.has_instanced_effects());
            let mut targets = RenderTargets::new(Some(color), depth, host.reversed_depth, &mut this.view.cache)?;

            let mut graph = this.submitter.new_graph();
            let report = this.step_and_draw(&mut graph, &camera, &mut targets)?;
            // The depth image goes back to the layout that it came in.
            let pass = graph.last_pass().unwrap_or(draw::PASS);
            graph.add_outside_uses(pass, "hand-back", targets.depth.map(|depth| (depth, Use::DepthWrite)));
            // SAFETY: the caller's promises about the command buffer are the ones that this asks for.
            unsafe { this.submitter.record(graph, host.commands, report) }
        };
        self.in_view(host.view_handle, |this| this.guarded(record))
    }
}
