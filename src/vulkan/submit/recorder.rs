//! Records a planned frame: for each node its barriers and then its commands, with a timestamp after each pass.

mod by_parts;

use std::{collections::HashSet, ffi::CString, ops::Range, sync::Arc};

use ash::vk;
use glam::{UVec2, UVec4};

use super::{isolation, part_queries::PartQueries, pieces::TimedPass, queries::Queries, shelf_copies};
use crate::vulkan::{
    barriers::{self, Barrier, BarrierTarget, Families, Plan, StageAccess, Use},
    device::{Device, Queue, SampleCount},
    graph::{
        Attachments, Bound, Call, ColorLoad, Command, DepthLoad, Launch, Node, Transfer, UploadBuffers, Vertices,
        workgroup_grid,
    },
    pipelines::Pipeline,
    resources::{Image, Resource},
};

pub struct RecorderInputs<'a> {
    pub device: &'a Device,
    pub nodes: &'a [Node],
    pub plan: &'a Plan,
    /// What the plan's barriers refer to.
    pub resources: &'a [Resource],
    pub isolates_passes: bool,
    pub joins_readbacks: bool,
    /// The pipeline and descriptor set of each call, in order.
    pub pipelines: &'a [Arc<Pipeline>],
    pub sets: &'a [vk::DescriptorSet],
    pub uploads: UploadBuffers,
    pub readback: vk::Buffer,
    pub families: Families,
    /// The pool of the queue that the commands are for.
    pub timestamps: Option<&'a Queries>,
    pub occlusion: Option<&'a Queries>,
    /// `Some` if the frame times its parts.
    pub parts: Option<&'a PartQueries>,
    /// The ids of barriers to leave out. Each loses its masks, and keeps any layout transition.
    pub dropped: Option<&'a HashSet<&'a str>>,
}

/// What a frame's draws have done with the occlusion queries.
#[derive(Default)]
pub struct OcclusionUse {
    /// For each query, the samples in a pixel of the images that were drawn to.
    pub queries: Vec<SampleCount>,
    /// Whether the queries ran out.
    pub has_uncounted_draws: bool,
}

/// Every `unsafe` block here rests on the promises made to [`Recorder::record_passes`].
pub struct Recorder<'a> {
    inputs: RecorderInputs<'a>,
    device: &'a ash::Device,
    commands: vk::CommandBuffer,
    /// The index of the next call among all of the frame's.
    next_call: usize,
    /// That of the call before, within one node.
    bound_pipeline: Option<vk::Pipeline>,
    occlusion_use: &'a mut OcclusionUse,
}

impl<'a> Recorder<'a> {
    /// Records the `wanted` ones among the frame's `passes`. They must belong to one batch.
    ///
    /// # Safety
    /// `commands` must be recording, outside rendering, on this device. Every object in `inputs` must outlive its
    /// commands, and no earlier frame may still be using the queries.
    pub unsafe fn record_passes(
        inputs: RecorderInputs<'a>,
        commands: vk::CommandBuffer,
        passes: &[TimedPass],
        wanted: Range<usize>,
        occlusion_use: &'a mut OcclusionUse,
    ) {
        let (nodes, device) = (inputs.nodes, &inputs.device.raw);
        let earlier_commands = nodes[..passes[wanted.start].nodes.start].iter().flat_map(|node| &node.commands);
        let next_call = earlier_commands.filter(|command| matches!(command, Command::Run(..))).count();
        let mut recorder = Self { inputs, device, commands, next_call, bound_pipeline: None, occlusion_use };
        for index in wanted {
            let before = if passes[index].opens_batch { 0..0 } else { passes[index - 1].nodes.clone() };
            recorder.pass(&passes[index], &nodes[before]);
        }
    }

    fn pass(&mut self, pass: &TimedPass, previous_pass: &[Node]) {
        let RecorderInputs { nodes, plan, .. } = self.inputs;
        if pass.start_query == 0 {
            self.reset_queries(pass.queue);
        }
        // The wait for a swapchain image holds back only one stage. The image's barrier waits for that stage, so a
        // timestamp after the barrier keeps the wait out of the pass's time.
        let follows_image_wait = pass.opens_batch && plan.batches[pass.batch].waits_for_image;
        if pass.opens_batch && !follows_image_wait {
            self.timestamp(self.inputs.timestamps, pass.start_query);
        }
        if self.inputs.isolates_passes && self.inputs.parts.is_none() {
            self.global_barrier(isolation::barrier_between(previous_pass, &nodes[pass.nodes.clone()]));
        }
        self.labelled(pass.pass.0, |this| {
            for index in pass.nodes.clone() {
                this.barriers(&plan.stages[index].barriers);
                if follows_image_wait && index == pass.nodes.start {
                    this.timestamp(this.inputs.timestamps, pass.start_query);
                }
                this.labelled(&nodes[index].name, |this| match this.inputs.parts {
                    Some(parts) => this.node_by_parts(index, parts),
                    None => this.node(&nodes[index]),
                });
            }
        });
        self.timestamp(self.inputs.timestamps, pass.start_query + 1);
    }

    fn reset_queries(&mut self, queue: Queue) {
        let occlusion = self.inputs.occlusion.filter(|_| queue == Queue::Graphics);
        if occlusion.is_some() {
            *self.occlusion_use = OcclusionUse::default();
        }
        let of_parts = self.inputs.parts.into_iter().flat_map(|parts| parts.pools[queue].all());
        for queries in [self.inputs.timestamps, occlusion].into_iter().flatten().chain(of_parts) {
            // SAFETY: see the type.
            unsafe { self.device.cmd_reset_query_pool(self.commands, queries.pool.raw, 0, queries.count) };
        }
    }

    fn global_barrier(&self, barrier: vk::MemoryBarrier2) {
        let barriers = [barrier];
        let info = vk::DependencyInfo::default().memory_barriers(&barriers);
        // SAFETY: see the type. Passes begin and end outside rendering.
        unsafe { self.device.cmd_pipeline_barrier2(self.commands, &info) };
    }

    /// It is written when all earlier commands are done, and outside rendering, so the passes' times add up to the
    /// frame's.
    fn timestamp(&self, pool: Option<&Queries>, query: u32) {
        if let Some(queries) = pool {
            assert!(query < queries.count, "a frame has fewer passes than this");
            let stage = vk::PipelineStageFlags2::ALL_COMMANDS;
            // SAFETY: see the type. The query has been reset.
            unsafe { self.device.cmd_write_timestamp2(self.commands, stage, queries.pool.raw, query) };
        }
    }

    fn labelled(&mut self, name: &str, inside: impl FnOnce(&mut Self)) {
        let Some(utils) = &self.inputs.device.debug_utils else { return inside(self) };
        let Ok(name) = CString::new(name) else { return inside(self) };
        let label = vk::DebugUtilsLabelEXT::default().label_name(&name);
        // SAFETY: see the type.
        unsafe { utils.cmd_begin_debug_utils_label(self.commands, &label) };
        inside(self);
        // SAFETY: see the type. The label was begun in this command buffer.
        unsafe { utils.cmd_end_debug_utils_label(self.commands) };
    }

    fn barriers(&self, before_node: &[Barrier]) {
        let mut to_record = Vec::new();
        for barrier in before_node {
            let target = match &self.inputs.resources[barrier.resource_index.0] {
                Resource::Buffer(buffer) => BarrierTarget::Buffer(buffer.handle.raw),
                Resource::Readback(_) => BarrierTarget::Buffer(self.inputs.readback),
                Resource::Image(image) => BarrierTarget::Image(image.raw(), image.shape.range()),
            };
            let mut planned = barrier.planned.clone();
            if self.inputs.dropped.is_some_and(|ids| ids.contains(barrier.id.as_str())) {
                (planned.source, planned.destination) = (StageAccess::NONE, StageAccess::NONE);
            }
            to_record.push((target, planned));
        }
        // SAFETY: see the type. Each node ends its rendering before the next one's barriers.
        unsafe { barriers::record(self.device, self.commands, self.inputs.families, &to_record) };
    }

    fn node(&mut self, node: &Node) {
        self.bound_pipeline = None;
        let Some(attachments) = &node.attachments else { return self.commands_outside_rendering(&node.commands) };
        self.begin_rendering(attachments);
        let counts_samples = |command: &Command| matches!(command, Command::Run(call, _) if call.0.counts_samples);
        for draws in node.commands.chunk_by(|a, b| counts_samples(a) == counts_samples(b)) {
            let record = |this: &mut Self| draws.iter().for_each(|draw| this.command(draw, attachments.size()));
            match self.inputs.occlusion {
                Some(queries) if counts_samples(&draws[0]) => {
                    self.in_occlusion_query(queries, attachments.samples(), record)
                }
                _ => record(self),
            }
        }
        // SAFETY: see the type. Rendering was begun above.
        unsafe { self.device.cmd_end_rendering(self.commands) };
    }

    fn commands_outside_rendering(&mut self, commands: &[Command]) {
        let (copies, others) = if self.inputs.joins_readbacks {
            shelf_copies::gather(commands)
        } else {
            (Vec::new(), commands.iter().collect())
        };
        for copy in copies {
            // SAFETY: see the type. The buffers on a shelf hold it, and the readback buffer has room for their places.
            unsafe { self.device.cmd_copy_buffer(self.commands, copy.shelf, self.inputs.readback, &copy.regions) };
        }
        others.into_iter().for_each(|command| self.command(command, UVec2::ZERO));
    }

    fn in_occlusion_query(&mut self, queries: &Queries, samples: SampleCount, draws: impl FnOnce(&mut Self)) {
        let query = self.occlusion_use.queries.len() as u32;
        if query == queries.count {
            self.occlusion_use.has_uncounted_draws = true;
            return draws(self);
        }
        // SAFETY: see the type. The pool exists only where precise queries are enabled.
        unsafe { self.device.cmd_begin_query(self.commands, queries.pool.raw, query, vk::QueryControlFlags::PRECISE) };
        draws(self);
        // SAFETY: see the type. The query was begun in this rendering.
        unsafe { self.device.cmd_end_query(self.commands, queries.pool.raw, query) };
        self.occlusion_use.queries.push(samples);
    }

    fn begin_rendering(&self, attachments: &Attachments) {
        use vk::{AttachmentLoadOp as Load, AttachmentStoreOp as Store};
        let attach = |image: &Image, usage: Use| {
            vk::RenderingAttachmentInfo::default().image_view(image.view()).image_layout(usage.layout())
        };
        let color = attachments.color.as_ref().map(|(image, load)| {
            let attachment = attach(image, load.usage()).store_op(Store::STORE);
            match load {
                ColorLoad::Keep => attachment.load_op(Load::LOAD),
                ColorLoad::Discard => attachment.load_op(Load::DONT_CARE),
                ColorLoad::Clear(color) => attachment
                    .load_op(Load::CLEAR)
                    .clear_value(vk::ClearValue { color: vk::ClearColorValue { float32: color.to_array() } }),
            }
        });
        let depth = attachments.depth.as_ref().map(|(image, load)| {
            let attachment = attach(image, load.usage());
            let farthest = if attachments.reversed_depth { 0.0 } else { 1.0 };
            let clear = vk::ClearValue { depth_stencil: vk::ClearDepthStencilValue { depth: farthest, stencil: 0 } };
            match load {
                DepthLoad::Keep => attachment.load_op(Load::LOAD).store_op(Store::STORE),
                DepthLoad::Clear => attachment.load_op(Load::CLEAR).store_op(Store::STORE).clear_value(clear),
                // STORE would count as a write.
                DepthLoad::ReadOnly => attachment.load_op(Load::LOAD).store_op(Store::NONE),
            }
        });

        let size = attachments.size();
        let mut info = vk::RenderingInfo::default()
            .render_area(rectangle(UVec4::new(0, 0, size.x, size.y)))
            .layer_count(1)
            .color_attachments(color.as_slice());
        if let Some(depth) = &depth {
            info = info.depth_attachment(depth);
        }
        let viewport = vk::Viewport::default().width(size.x as f32).height(size.y as f32).max_depth(1.0);
        // SAFETY: see the type. The node's barriers put the attachments in these layouts.
        unsafe {
            self.device.cmd_begin_rendering(self.commands, &info);
            self.device.cmd_set_viewport(self.commands, 0, &[viewport]);
        }
    }

    fn command(&mut self, command: &Command, target_size: UVec2) {
        match command {
            Command::Run(call, launch) => self.call(call, launch, target_size),
            Command::Transfer(transfer) => self.transfer(transfer),
        }
    }

    fn call(&mut self, Call(call): &Call, launch: &Launch, target_size: UVec2) {
        let (device, commands, uploads) = (self.device, self.commands, self.inputs.uploads);
        let (pipeline, set) = (&self.inputs.pipelines[self.next_call], self.inputs.sets[self.next_call]);
        let is_bound = self.bound_pipeline.replace(pipeline.handle.raw) == Some(pipeline.handle.raw);
        self.next_call += 1;
        // SAFETY: see the type. The pipeline and the set were made for this call.
        unsafe {
            if !is_bound {
                device.cmd_bind_pipeline(commands, pipeline.bind_point, pipeline.handle.raw);
            }
            device.cmd_bind_descriptor_sets(commands, pipeline.bind_point, pipeline.layout.raw, 0, &[set], &[]);
            device.cmd_push_constants(commands, pipeline.layout.raw, pipeline.stages, 0, &call.push_constants);
            if let Launch::Draw(..) = launch {
                let scissor = call.scissor.unwrap_or(UVec4::new(0, 0, target_size.x, target_size.y));
                device.cmd_set_scissor(commands, 0, &[rectangle(scissor)]);
            }
            match launch {
                Launch::Dispatch { items } => {
                    let grid = workgroup_grid(items.div_ceil(pipeline.workgroup_size));
                    device.cmd_dispatch(commands, grid.x, grid.y, grid.z);
                }
                Launch::DispatchIndirect(arguments) => {
                    device.cmd_dispatch_indirect(commands, arguments.buffer(uploads), arguments.range().start);
                }
                Launch::Draw(_, vertices) => self.draw(vertices),
            }
        }
    }

    fn draw(&self, vertices: &Vertices) {
        let (device, commands) = (self.device, self.commands);
        let place = |bound: &Bound| (bound.buffer(self.inputs.uploads), bound.range().start);
        // SAFETY: see the type. The call's pipeline and descriptor set are bound, inside a rendering.
        unsafe {
            if let Vertices::Indexed(indices) | Vertices::IndexedIndirect { indices, .. } = vertices {
                let (buffer, offset) = place(indices);
                device.cmd_bind_index_buffer(commands, buffer, offset, vk::IndexType::UINT32);
            }
            match vertices {
                Vertices::Counted(count) => device.cmd_draw(commands, *count, 1, 0, 0),
                Vertices::Indexed(indices) => {
                    device.cmd_draw_indexed(commands, (indices.size() / 4) as u32, 1, 0, 0, 0)
                }
                Vertices::Indirect(arguments) => {
                    let (buffer, offset) = place(arguments);
                    device.cmd_draw_indirect(commands, buffer, offset, 1, 0);
                }
                Vertices::IndexedIndirect { arguments, .. } => {
                    let (buffer, offset) = place(arguments);
                    device.cmd_draw_indexed_indirect(commands, buffer, offset, 1, 0);
                }
                Vertices::MeshTasksIndirect(arguments) => {
                    let (buffer, offset) = place(arguments);
                    let mesh = self.inputs.device.mesh_shader.as_ref().expect("the draw was made for this device");
                    mesh.cmd_draw_mesh_tasks_indirect(commands, buffer, offset, 1, 0);
                }
            }
        }
    }

    fn transfer(&self, transfer: &Transfer) {
        let (device, commands) = (self.device, self.commands);
        let RecorderInputs { uploads, readback, .. } = self.inputs;
        let region = |from: &Bound, dst_offset| {
            [vk::BufferCopy { src_offset: from.range().start, dst_offset, size: from.size() }]
        };
        // SAFETY: see the type. Slices lie within their buffers, and the node's barriers gave images these layouts.
        unsafe {
            match transfer {
                Transfer::Zero(buffer) => device.cmd_fill_buffer(commands, buffer.handle.raw, 0, vk::WHOLE_SIZE, 0),
                Transfer::Copy { from, to } => {
                    let regions = region(from, to.range.start);
                    device.cmd_copy_buffer(commands, from.buffer(uploads), to.buffer.handle.raw, &regions);
                }
                Transfer::CopyToImage { from, to } => {
                    let (buffer, regions) = (from.buffer(uploads), mip_regions(to, from.range().start));
                    device.cmd_copy_buffer_to_image(commands, buffer, to.raw(), Use::CopyTo.layout(), &regions);
                }
                Transfer::CopyImage { from, to } => {
                    let vk::BufferImageCopy { image_subresource: layers, image_extent, .. } = mip_regions(from, 0)[0];
                    let region = vk::ImageCopy::default().src_subresource(layers).dst_subresource(layers);
                    let (source, target) = (Use::CopyFrom.layout(), Use::CopyTo.layout());
                    device.cmd_copy_image(
                        commands,
                        from.raw(),
                        source,
                        to.raw(),
                        target,
                        &[region.extent(image_extent)],
                    );
                }
                Transfer::ReadBack { from: Bound::Image(image), offset } => {
                    let regions = mip_regions(image, *offset);
                    device.cmd_copy_image_to_buffer(commands, image.raw(), Use::CopyFrom.layout(), readback, &regions);
                }
                Transfer::ReadBack { from, offset } => {
                    device.cmd_copy_buffer(commands, from.buffer(uploads), readback, &region(from, *offset));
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

/// A copy region for each mip level of an image, packed one after another from `offset`.
fn mip_regions(image: &Image, mut offset: u64) -> Vec<vk::BufferImageCopy> {
    let whole = image.shape.range();
    let mut regions = Vec::new();
    for mip in 0..whole.level_count {
        let size = (image.shape.size >> mip).max(UVec2::ONE);
        let layers = vk::ImageSubresourceLayers::default()
            .aspect_mask(whole.aspect_mask)
            .mip_level(mip)
            .layer_count(whole.layer_count);
        let extent = vk::Extent3D { width: size.x, height: size.y, depth: 1 };
        regions
            .push(vk::BufferImageCopy::default().buffer_offset(offset).image_subresource(layers).image_extent(extent));
        offset += image.shape.bytes_per_texel() * size.as_u64vec2().element_product() * u64::from(whole.layer_count);
    }
    regions
}
