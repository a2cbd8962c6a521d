//! Drawing inside another renderer's frame.
#![allow(unsafe_code, reason = "a host's handles cannot be checked")]

use ash::vk;
use glam::Mat4;

use super::{
    destination::{Destination, HostAttachments},
    state::View,
};
use crate::{
    error::{Error, Result},
    limits::{check_samples, check_size},
    params::ViewProjection,
    passes::draw,
    vulkan::{ImageShape, SampleCount, barriers::Use},
    world::{ViewHandle, World},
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

/// Where and how [`View::record`] draws.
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
    /// Whether `color` has `SAMPLED` usage. An emitter's `distortion` needs that, and is left out without it.
    pub can_sample_color: bool,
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
    /// How many calls of [`View::record`] for one world can be unfinished on the GPU at once, this one included: the
    /// host's frames in flight, times its calls a frame.
    pub calls_in_flight: u32,
    /// Only for a [`Renderer`](crate::Renderer): one of its [further views](crate::Renderer::add_view).
    pub view_handle: Option<ViewHandle>,
}

impl HostFrame {
    /// With one sample, a colour image that is not sampled, no depth image, Y down, depth not reversed, and two
    /// calls in flight.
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
            can_sample_color: false,
            depth: None,
            view,
            projection,
            clip_y_is_up: false,
            reversed_depth: false,
            calls_in_flight: 2,
            view_handle: None,
        }
    }

    fn attachments(&self) -> HostAttachments {
        let shape =
            |it: HostImage| ImageShape { samples: self.samples, ..ImageShape::flat(it.format, self.size.into()) };
        HostAttachments {
            color: shape(self.color),
            depth: self.depth.map(shape),
            reversed_depth: self.reversed_depth,
            can_sample_color: self.can_sample_color,
        }
    }
}

impl View {
    /// Records the steps that are due and draws the world over the host's images, with no background and no
    /// post-processing. Lutin records every barrier that it needs, taking both images to have just been drawn to.
    /// It leaves its own pipeline, descriptors, viewport and scissor bound.
    ///
    /// One call takes at most 32 steps, and fewer past two million particles, so a long prewarm is spread over several
    /// frames. [`World::steps_due`] tells when it is over.
    ///
    /// # Safety
    ///
    /// - The [`Gpu`](crate::Gpu) came from [`from_host`](crate::Gpu::from_host), the handles in `host` belong to that
    ///   device, and all is as [`HostFrame`] describes. No occlusion query is active.
    /// - Every command buffer that this returns `Ok` for is submitted once, to one queue, in the order of recording.
    ///   A host that must discard one drops the world and the view.
    /// - The one recorded for `world` `calls_in_flight` calls ago has finished, and all have before `world` is dropped.
    pub unsafe fn record(&mut self, world: &mut World, host: &HostFrame) -> Result<()> {
        let camera = self.accept(world, host)?;
        self.guarded(world, |view, world| {
            // SAFETY: the caller promises that the call `calls_in_flight` back has finished, and so all before it.
            unsafe { world.submitter.retire(host.calls_in_flight.saturating_sub(1) as usize)? };

            let mut report = view.begin_drawing(world, Destination::Host(host.attachments()))?;
            let mut targets = view.host_targets(host.attachments())?;
            let images =
                [(&targets.color, Some(host.color), Use::ColorBlend), (&targets.depth, host.depth, Use::DepthWrite)];
            for (stand_in, image, last_use) in images {
                if let Some((stand_in, image)) = stand_in.as_ref().zip(image) {
                    // SAFETY: the caller promises that the images are as described, and keeps them while its commands
                    // run.
                    unsafe { stand_in.stand_for(image.image, image.view, last_use) };
                }
            }

            let mut graph = world.new_graph();
            view.step_and_draw(&mut graph, world, &camera, &mut targets, &mut report)?;
            // The depth image goes back to the layout that it came in.
            let pass = graph.last_pass().unwrap_or(draw::PASS);
            graph.add_outside_uses(pass, "hand-back", targets.depth.map(|depth| (depth, Use::DepthWrite)));
            // SAFETY: the caller's promises about the command buffer are the ones that this asks for.
            unsafe { world.submitter.record(graph, host.commands, report) }
        })
    }

    /// Like [`prepare`](Self::prepare), for frames like `host`. None of its handles is used.
    pub fn prepare_for_host(&mut self, world: &mut World, host: &HostFrame) -> Result<()> {
        self.accept(world, host)?;
        self.follow(world)?;
        self.prepare_for(world, Destination::Host(host.attachments()), true).map(drop)
    }

    /// Checks a host's frame, and takes its camera.
    fn accept(&mut self, world: &World, host: &HostFrame) -> Result<ViewProjection> {
        let [from_world, projection] = [host.view, host.projection].map(|columns| Mat4::from_cols_array_2d(&columns));
        let projection =
            if host.clip_y_is_up { Mat4::from_scale([1.0, -1.0, 1.0].into()) * projection } else { projection };
        check_size(&self.gpu.device, host.size.into())?;
        check_samples(&self.gpu.device, host.samples)?;
        if !self.gpu.device.is_hosted() {
            return Err(Error::input("`record` needs a Gpu that came from `Gpu::from_host`"));
        }
        if host.depth.is_none() && world.hits_depth() {
            return Err(Error::input("the effect has a depth collider, so the host must give a depth image"));
        }
        if !(from_world.inverse().is_finite() && projection.inverse().is_finite()) {
            return Err(Error::input("the view and projection matrices must be finite and invertible"));
        }
        let (size, reversed_depth) = (host.size.into(), host.reversed_depth);
        Ok(*self.host_camera.insert(ViewProjection { from_world, projection, size, reversed_depth }))
    }
}
