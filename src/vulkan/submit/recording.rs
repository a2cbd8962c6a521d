//! All that is made from a frame's graph before it can run: its plan, pipelines, descriptor sets and command buffers.
//!
//! A recording holds no buffer or image, so keeping one for later frames keeps none of their memory.

use std::{collections::HashSet, sync::Arc};

use ash::vk;

use super::{
    command_buffer::CommandBuffer,
    contents::FrameContents,
    frame_resources::FrameResources,
    part_queries::PartQueries,
    pieces::{Piece, PieceSize, TimedPass, pieces, timed_passes},
    recorder::{OcclusionUse, Recorder, RecorderInputs},
    results::{FrameResults, PassTime, Preparation},
};
use crate::{
    error::Result,
    vulkan::{
        barriers::{Families, Plan, SharedPlan, TimelineShift},
        device::{Device, PerQueue, Queue},
        graph::{FrameOptions, HistoryChange, Node, PlannedFrame},
        pipelines::{DescriptorPool, HeldPipelines, PipelineCache},
        resources::Resource,
    },
};

pub struct Recording {
    pub plan: Arc<Plan>,
    pub change: HistoryChange,
    pub pieces: Vec<Piece>,
    passes: Vec<TimedPass>,
    contents: Arc<FrameContents>,
    options: FrameOptions,
    /// The pipeline and the descriptor set of each call, in order.
    pub pipelines: HeldPipelines,
    sets: Vec<vk::DescriptorSet>,
    occlusion_use: OcclusionUse,
    /// `Some` if it times its parts.
    parts: Option<PartQueries>,
    pub pools: Pools,
}

/// The Vulkan objects of a recording. A new one can take them over from one that is no longer wanted.
pub struct Pools {
    pub descriptors: DescriptorPool,
    /// One for each piece. There are none on a host's device, where the host brings its own.
    command_buffers: PerQueue<Vec<CommandBuffer>>,
}

impl Pools {
    pub fn new(resources: &FrameResources) -> Self {
        let descriptors = DescriptorPool::new(&resources.device, &resources.samplers);
        Self { descriptors, command_buffers: PerQueue::default() }
    }
}

/// The part of a frame that holds its buffers and images.
pub struct FrameObjects {
    pub nodes: Vec<Node>,
    /// What a barrier's resource index refers to.
    pub resources: Vec<Resource>,
}

impl Recording {
    /// Finds the frame's pipelines and writes its descriptor sets. `resources` must have room for it.
    ///
    /// # Safety
    /// Nothing in `pools` may be in use.
    pub unsafe fn new(
        frame: PlannedFrame,
        resources: &FrameResources,
        cache: &PipelineCache,
        mut pools: Pools,
        size: PieceSize,
    ) -> Result<(Self, FrameObjects)> {
        let calls = || frame.calls.iter().flatten();
        let pipelines = cache.get_all(calls())?;
        // SAFETY: the caller's promise.
        unsafe { pools.descriptors.reset(calls())? };
        let write =
            |(call, pipeline): (_, &Arc<_>)| pools.descriptors.write(call, pipeline, resources.upload_buffers());
        let sets = calls().zip(&pipelines.of_calls).map(write).collect::<Result<_>>()?;
        let passes = timed_passes(&frame);
        let parts = frame.options.times_parts.then(|| PartQueries::new(&resources.device, &frame, &pipelines.of_calls));
        let recording = Self {
            parts: parts.transpose()?,
            pieces: pieces(&frame, &passes, size),
            contents: Arc::new(FrameContents::of(&frame, &pipelines.of_calls)),
            plan: Arc::new(frame.plan),
            change: frame.change,
            options: frame.options,
            occlusion_use: OcclusionUse::default(),
            passes,
            pipelines,
            sets,
            pools,
        };
        Ok((recording, FrameObjects { nodes: frame.nodes, resources: frame.resources }))
    }

    /// The command buffer of each piece.
    pub fn command_buffers(&self) -> impl Iterator<Item = vk::CommandBuffer> {
        let mut taken = PerQueue::<usize>::default();
        self.pieces.iter().map(move |piece| {
            taken[piece.queue] += 1;
            self.pools.command_buffers[piece.queue][taken[piece.queue] - 1].raw
        })
    }

    /// Records each piece into a command buffer of its own.
    ///
    /// # Safety
    /// None of those may be pending. The rest is as for [`record_piece`](Self::record_piece).
    pub unsafe fn record_all(&mut self, objects: &FrameObjects, resources: &FrameResources) -> Result<()> {
        let (mut buffers, mut taken) = (std::mem::take(&mut self.pools.command_buffers), PerQueue::<usize>::default());
        for piece in self.pieces.clone() {
            let (queue, index) = (piece.queue, taken[piece.queue]);
            taken[queue] += 1;
            if index == buffers[queue].len() {
                buffers[queue].push(CommandBuffer::new(&resources.device, queue, &format!("{queue} batch {index}"))?);
            }
            let commands = &mut buffers[queue][index];
            // SAFETY: the caller's promise.
            unsafe {
                commands.begin()?;
                self.record_piece(&piece, objects, resources, commands.raw, families(&resources.device, queue), None);
                commands.end()?;
            }
        }
        self.pools.command_buffers = buffers;
        Ok(())
    }

    /// Records one of its pieces. Those of one queue must be recorded in order.
    ///
    /// # Safety
    /// `commands` must be recording, outside rendering, on this device. `objects` must be those of the frame that it
    /// was made from, or of one that repeats it, and `resources` those that it was made with. If the commands are
    /// submitted, then `dropped` must be `None`, and `self`, the resources and `objects.resources` must last until they
    /// have run.
    pub unsafe fn record_piece(
        &mut self,
        piece: &Piece,
        objects: &FrameObjects,
        resources: &FrameResources,
        commands: vk::CommandBuffer,
        families: Families,
        dropped: Option<&HashSet<&str>>,
    ) {
        let has_queries = self.options.has_queries;
        let inputs = RecorderInputs {
            device: &resources.device,
            nodes: &objects.nodes,
            resources: &objects.resources,
            plan: &self.plan,
            isolates_passes: self.options.isolates_passes,
            joins_readbacks: self.options.joins_readbacks,
            pipelines: &self.pipelines.of_calls,
            sets: &self.sets,
            uploads: resources.upload_buffers(),
            readback: resources.readback_buffer(),
            families,
            timestamps: resources.timestamps[piece.queue].as_ref().filter(|_| has_queries).map(|(queries, _)| queries),
            occlusion: resources.occlusion.as_ref().filter(|_| has_queries),
            parts: self.parts.as_ref(),
            dropped,
        };
        let (passes, occlusion_use) = (&self.passes, &mut self.occlusion_use);
        // SAFETY: the caller's promise.
        unsafe { Recorder::record_passes(inputs, commands, passes, piece.passes.clone(), occlusion_use) };
    }

    /// The results of the last frame that ran with `resources`.
    ///
    /// # Safety
    /// That frame must have run by this recording, and have finished.
    pub unsafe fn results<'a>(
        &self,
        resources: &'a FrameResources,
        shift: TimelineShift,
        preparation: Preparation,
    ) -> Result<FrameResults<'a>> {
        let Self { passes, occlusion_use, options, .. } = self;
        let ticks = PerQueue::try_from_fn(|queue| {
            let count = passes.iter().rfind(|pass| pass.queue == queue).map_or(0, |last| last.start_query + 2);
            let timestamps = resources.timestamps[queue].as_ref().filter(|_| options.has_queries);
            let Some((queries, counter)) = timestamps else { return Ok(None) };
            queries.read(count).map(|ticks| ticks.map(|ticks| (ticks, *counter)))
        })?;
        let time = |&TimedPass { pass, queue, start_query, ref nodes, batch, opens_batch }: &TimedPass| {
            let pair = |ticks: &[u64]| [ticks[start_query as usize], ticks[start_query as usize + 1]];
            let ticks = ticks[queue].as_ref().map(|(ticks, counter)| (pair(ticks), *counter));
            let waits_for_queue = opens_batch && self.plan.batches[batch].waits_for_queue.is_some();
            PassTime { pass, queue, ticks, stages: nodes.clone(), nodes: Vec::new(), waits_for_queue }
        };
        let mut times: Vec<_> = passes.iter().map(time).collect();
        let occlusion = resources.occlusion.as_ref().filter(|_| options.has_queries);
        let samples = occlusion.map_or(Ok(None), |queries| queries.read(occlusion_use.queries.len() as u32))?;
        let in_pixels = |counts: Vec<u64>| {
            counts.iter().zip(&occlusion_use.queries).map(|(count, &each)| count / each as u64).sum()
        };
        let samples = match &self.parts {
            Some(parts) => parts.read(passes, &mut times)?.filter(|_| occlusion.is_some()),
            None => samples.filter(|_| !occlusion_use.has_uncounted_draws).map(in_pixels),
        };
        Ok(FrameResults {
            passes: times,
            passes_are_isolated: (options.isolates_passes || options.times_parts)
                && !resources.device.physical.quirks.moves_timestamps,
            samples,
            contents: self.contents.clone(),
            plan: SharedPlan { plan: self.plan.clone(), shift },
            preparation,
            readback: resources.readback_bytes(),
        })
    }
}

fn families(device: &Device, queue: Queue) -> Families {
    match (device.physical.two_families(), queue) {
        (Some([own, other]), Queue::Graphics) | (Some([other, own]), Queue::Compute) => Families { own, other },
        (None, _) => Families::IGNORED,
    }
}
