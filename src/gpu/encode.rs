//! Records a planned frame: for each stage its barriers and then its commands, with a timestamp after each pass.

use std::{ffi::CString, sync::Arc};

use ash::vk;
use glam::{UVec2, UVec4};

use super::{
    Attachments, Binding, Call, ColorLoad, Command, DepthLoad, Device, Image, Pass, Workspace,
    call::{Launch, Vertices},
    frame::Stage,
    pipelines::Pipeline,
    queries::Queries,
    resource::Resource,
    workspace::{Loaded, WrittenQueries},
};
use crate::sync::{Barrier, Mask, Use};

/// Every `unsafe` block here rests on the promise made to [`Encoder::new`], and on the loaded frame holding each
/// object that is named.
pub struct Encoder<'a> {
    device: &'a Device,
    workspace: &'a Workspace,
    loaded: &'a Loaded,
    bound: std::slice::Iter<'a, (Arc<Pipeline>, vk::DescriptorSet)>,
    commands: vk::CommandBuffer,
    uploads: vk::Buffer,
    readback: vk::Buffer,
    written: WrittenQueries,
}

impl<'a> Encoder<'a> {
    /// # Safety
    /// The command buffers given to `encode` must be recording, outside rendering, on this device.
    pub unsafe fn new(device: &'a Device, workspace: &'a Workspace, loaded: &'a Loaded) -> Self {
        let [uploads, readback] = [&workspace.uploads, &workspace.readback]
            .map(|it| it.as_ref().map_or_else(Default::default, |it| it.handle.raw));
        Self {
            device,
            workspace,
            loaded,
            bound: loaded.bound.iter(),
            commands: Default::default(),
            uploads,
            readback,
            written: Default::default(),
        }
    }

    pub fn encode(mut self, batches: [vk::CommandBuffer; 2], dropped: Option<&str>) -> WrittenQueries {
        self.commands = batches[0];
        for queries in [&self.workspace.timestamps, &self.workspace.fragments].into_iter().flatten() {
            // SAFETY: see the type. The queries' last frame has finished.
            unsafe { self.device.raw.cmd_reset_query_pool(self.commands, queries.pool.raw, 0, Queries::COUNT) };
        }
        self.timestamp(None);

        let planned = &self.loaded.planned;
        let stages: Vec<_> = planned.frame.stages.iter().zip(&planned.plan.stages).enumerate().collect();
        let second_batch = planned.frame.second_batch;
        for pass in stages.chunk_by(|(_, (a, _)), (index, (b, _))| a.pass == b.pass && Some(*index) != second_batch) {
            let (first, (Stage { pass: name, .. }, _)) = pass[0];
            if Some(first) == second_batch {
                self.commands = batches[1];
            }
            self.labelled(name.name(), |this| {
                for &(index, (stage, shown)) in pass {
                    this.barriers(&shown.barriers, dropped);
                    // This barrier chains to the wait for the swapchain image, so the clock restarts after it.
                    if Some(index) == second_batch {
                        this.timestamp(None);
                    }
                    this.labelled(&stage.name, |this| this.stage(stage));
                }
            });
            self.timestamp(Some(*name));
        }
        self.written
    }

    /// Written when all earlier commands are done, and outside rendering, so that rows never overlap.
    fn timestamp(&mut self, ends: Option<Pass>) {
        if let Some(queries) = &self.workspace.timestamps {
            let index = self.written.timestamps.len() as u32;
            assert!(index < Queries::COUNT, "a frame has fewer passes than this");
            // SAFETY: see the type. The query was reset above.
            unsafe {
                self.device.raw.cmd_write_timestamp2(
                    self.commands,
                    vk::PipelineStageFlags2::ALL_COMMANDS,
                    queries.pool.raw,
                    index,
                )
            };
        }
        self.written.timestamps.push(ends);
    }

    fn labelled(&mut self, name: &str, inside: impl FnOnce(&mut Self)) {
        let (Some(utils), Ok(name)) = (&self.device.debug_utils, CString::new(name)) else { return inside(self) };
        // SAFETY: see the type.
        unsafe {
            utils.cmd_begin_debug_utils_label(self.commands, &vk::DebugUtilsLabelEXT::default().label_name(&name))
        };
        inside(self);
        // SAFETY: see the type. The label was begun in this command buffer.
        unsafe { utils.cmd_end_debug_utils_label(self.commands) };
    }

    /// A dropped barrier keeps its layout transition and loses its masks.
    fn barriers(&self, barriers: &[Barrier], dropped: Option<&str>) {
        let (mut buffers, mut images) = (Vec::new(), Vec::new());
        for Barrier { id, dependency, .. } in barriers {
            let is_dropped = Some(id.as_str()) == dropped;
            let [from, to] = if is_dropped { [Mask::NONE; 2] } else { [dependency.source, dependency.destination] };
            let on_buffer = |buffer| {
                let barrier = vk::BufferMemoryBarrier2::default().buffer(buffer).size(vk::WHOLE_SIZE);
                barrier
                    .src_stage_mask(from.stages)
                    .src_access_mask(from.access)
                    .dst_stage_mask(to.stages)
                    .dst_access_mask(to.access)
            };
            match &self.loaded.planned.resources[dependency.resource] {
                Resource::Buffer(buffer) => buffers.push(on_buffer(buffer.handle.raw)),
                Resource::Readback(_) => buffers.push(on_buffer(self.readback)),
                Resource::Image(image) => {
                    let (old, new) = dependency.layouts.unwrap_or_default();
                    let barrier =
                        vk::ImageMemoryBarrier2::default().image(image.raw).subresource_range(image.shape.range());
                    let barrier = barrier.src_stage_mask(from.stages).src_access_mask(from.access).old_layout(old);
                    images.push(barrier.dst_stage_mask(to.stages).dst_access_mask(to.access).new_layout(new));
                }
            }
        }
        if !barriers.is_empty() {
            let info = vk::DependencyInfo::default().buffer_memory_barriers(&buffers).image_memory_barriers(&images);
            // SAFETY: see the type. Equal queue families mean no transfer of ownership.
            unsafe { self.device.raw.cmd_pipeline_barrier2(self.commands, &info) };
        }
    }

    fn stage(&mut self, stage: &Stage) {
        let Some(attachments) = &stage.attachments else {
            return stage.commands.iter().for_each(|command| self.command(command, UVec2::ZERO));
        };
        self.begin_rendering(attachments);
        let is_particles =
            |command: &Command| matches!(command, Command::Run(_, Launch::Draw(_, Vertices::Indirect(_))));
        for draws in stage.commands.chunk_by(|a, b| is_particles(a) == is_particles(b)) {
            // Blended sprites never discard, so the samples that pass the depth test are the fragments shaded.
            let counter = self.workspace.fragments.as_ref().filter(|_| is_particles(&draws[0]));
            let query = self.written.fragment_counts;
            if let Some(counter) = counter {
                assert!(query < Queries::COUNT, "a frame has fewer runs of particle draws than this");
                // SAFETY: see the type. The pool exists only where precise queries are enabled.
                unsafe {
                    self.device.raw.cmd_begin_query(
                        self.commands,
                        counter.pool.raw,
                        query,
                        vk::QueryControlFlags::PRECISE,
                    )
                };
            }
            draws.iter().for_each(|draw| self.command(draw, attachments.size()));
            if let Some(counter) = counter {
                // SAFETY: see the type. The query was begun in this rendering.
                unsafe { self.device.raw.cmd_end_query(self.commands, counter.pool.raw, query) };
                self.written.fragment_counts += 1;
            }
        }
        // SAFETY: see the type. Rendering was begun above.
        unsafe { self.device.raw.cmd_end_rendering(self.commands) };
    }

    fn begin_rendering(&self, attachments: &Attachments) {
        use vk::{AttachmentLoadOp as Load, AttachmentStoreOp as Store};
        let attach = |image: &Image, usage: Use, load, store| {
            vk::RenderingAttachmentInfo::default()
                .image_view(image.view)
                .image_layout(usage.layout())
                .load_op(load)
                .store_op(store)
        };
        let color = attachments.color.as_ref().map(|(image, load)| match load {
            ColorLoad::Keep => attach(image, Use::ColorBlend, Load::LOAD, Store::STORE),
            ColorLoad::Discard => attach(image, Use::ColorReplace, Load::DONT_CARE, Store::STORE),
            ColorLoad::Clear(color) => attach(image, Use::ColorReplace, Load::CLEAR, Store::STORE)
                .clear_value(vk::ClearValue { color: vk::ClearColorValue { float32: color.to_array() } }),
        });
        let farthest =
            vk::ClearDepthStencilValue { depth: if attachments.nearer_is_greater { 0.0 } else { 1.0 }, stencil: 0 };
        let depth = attachments.depth.as_ref().map(|(image, load)| match load {
            DepthLoad::Keep => attach(image, Use::DepthWrite, Load::LOAD, Store::STORE),
            DepthLoad::Clear => attach(image, Use::DepthClear, Load::CLEAR, Store::STORE)
                .clear_value(vk::ClearValue { depth_stencil: farthest }),
            // Storing would count as a write.
            DepthLoad::ReadOnly => attach(image, Use::DepthTest, Load::LOAD, Store::NONE),
        });

        let size = attachments.size();
        let mut info =
            vk::RenderingInfo::default().render_area(rectangle(UVec4::new(0, 0, size.x, size.y))).layer_count(1);
        info = info.color_attachments(color.as_slice());
        if let Some(depth) = &depth {
            info = info.depth_attachment(depth);
        }
        let viewport = vk::Viewport::default().width(size.x as f32).height(size.y as f32).max_depth(1.0);
        // SAFETY: see the type. The stage's barriers put the attachments in these layouts.
        unsafe {
            self.device.raw.cmd_begin_rendering(self.commands, &info);
            self.device.raw.cmd_set_viewport(self.commands, 0, &[viewport]);
        }
    }

    fn command(&mut self, command: &Command, target_size: UVec2) {
        let (raw, commands) = (&self.device.raw, self.commands);
        let region = |from: &Binding, dst_offset| {
            [vk::BufferCopy { src_offset: from.range().start, dst_offset, size: from.range().end - from.range().start }]
        };
        // SAFETY: see the type. Slices lie within their buffers, and the stage's barriers gave images these layouts.
        unsafe {
            match command {
                Command::Run(call, launch) => self.run(call, launch, target_size),
                Command::Zero(buffer) => raw.cmd_fill_buffer(commands, buffer.handle.raw, 0, vk::WHOLE_SIZE, 0),
                Command::Copy(from, to) => {
                    assert!(region(from, 0)[0].size <= to.range.end - to.range.start, "a copy must fit its target");
                    raw.cmd_copy_buffer(
                        commands,
                        from.buffer(self.uploads),
                        to.buffer.handle.raw,
                        &region(from, to.range.start),
                    );
                }
                Command::CopyToImage(from, image) => {
                    raw.cmd_copy_buffer_to_image(
                        commands,
                        self.uploads,
                        image.raw,
                        Use::CopyTo.layout(),
                        &levels(image, from.start),
                    );
                }
                Command::ReadBack(Binding::Image(image), offset) => {
                    raw.cmd_copy_image_to_buffer(
                        commands,
                        image.raw,
                        Use::CopyFrom.layout(),
                        self.readback,
                        &levels(image, *offset),
                    );
                }
                Command::ReadBack(from, offset) => {
                    raw.cmd_copy_buffer(commands, from.buffer(self.uploads), self.readback, &region(from, *offset))
                }
            }
        }
    }

    fn run(&mut self, call: &Call, launch: &Launch, target_size: UVec2) {
        let (raw, commands, uploads) = (&self.device.raw, self.commands, self.uploads);
        let (pipeline, set) = self.bound.next().expect("each call was given a pipeline");
        // SAFETY: see the type. The pipeline and the set were made for this call.
        unsafe {
            raw.cmd_bind_pipeline(commands, pipeline.bind_point, pipeline.handle.raw);
            raw.cmd_bind_descriptor_sets(commands, pipeline.bind_point, pipeline.layout.raw, 0, &[*set], &[]);
            raw.cmd_push_constants(commands, pipeline.layout.raw, pipeline.stages, 0, &call.push);
            match launch {
                Launch::Dispatch(groups) => raw.cmd_dispatch(commands, groups.x, groups.y, groups.z),
                Launch::DispatchIndirect(at) => {
                    raw.cmd_dispatch_indirect(commands, at.buffer(uploads), at.range().start)
                }
                Launch::Draw(_, vertices) => {
                    let scissor = call.scissor.unwrap_or(UVec4::new(0, 0, target_size.x, target_size.y));
                    raw.cmd_set_scissor(commands, 0, &[rectangle(scissor)]);
                    match vertices {
                        Vertices::Fullscreen => raw.cmd_draw(commands, 3, 1, 0, 0),
                        Vertices::Indirect(at) => {
                            raw.cmd_draw_indirect(commands, at.buffer(uploads), at.range().start, 1, 0)
                        }
                        Vertices::Indexed(indices) => {
                            let range = indices.range();
                            raw.cmd_bind_index_buffer(
                                commands,
                                indices.buffer(uploads),
                                range.start,
                                vk::IndexType::UINT32,
                            );
                            raw.cmd_draw_indexed(commands, ((range.end - range.start) / 4) as u32, 1, 0, 0, 0);
                        }
                    }
                }
            }
        }
    }
}

fn rectangle(xywh: UVec4) -> vk::Rect2D {
    vk::Rect2D {
        offset: vk::Offset2D { x: xywh.x as i32, y: xywh.y as i32 },
        extent: vk::Extent2D { width: xywh.z, height: xywh.w },
    }
}

/// Each mip level of an image with four bytes a texel, packed one after another from `offset`.
fn levels(image: &Image, mut offset: u64) -> Vec<vk::BufferImageCopy> {
    let whole = image.shape.range();
    let level = |mip: u32| {
        let size = (image.shape.size >> mip).max(UVec2::ONE);
        let layers = vk::ImageSubresourceLayers::default()
            .aspect_mask(whole.aspect_mask)
            .mip_level(mip)
            .layer_count(whole.layer_count);
        let copy = vk::BufferImageCopy::default().buffer_offset(offset).image_subresource(layers);
        offset += 4 * size.as_u64vec2().element_product() * u64::from(whole.layer_count);
        copy.image_extent(vk::Extent3D { width: size.x, height: size.y, depth: 1 })
    };
    (0..whole.level_count).map(level).collect()
}
