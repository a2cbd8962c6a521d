//! What each frame in flight needs to itself: mapped memory, descriptors and queries.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use ash::vk;
use gpu_allocator::MemoryLocation;

use super::{
    clock::Counter,
    contents::{FrameContents, calls},
    pieces::{Piece, PieceSize, TimedPass, pieces, timed_passes},
    queries::Queries,
    recorder::{OcclusionUse, Recorder, RecorderInputs},
};
use crate::{
    error::Result,
    vulkan::{
        barriers::{Families, Plan},
        device::{Device, PerQueue, Queue},
        graph::{Pass, PlannedFrame, Readback},
        pipelines::{DescriptorPool, Pipeline, PipelineCache},
        resources::{Buffer, Contents},
    },
};

pub struct FrameResources {
    device: Arc<Device>,
    descriptors: DescriptorPool,
    uploads: MappedBuffer,
    readback: MappedBuffer,
    /// `None` where the queue or the device lacks them.
    timestamps: PerQueue<Option<(Queries, Counter)>>,
    occlusion: Option<Queries>,
    loaded: Option<LoadedFrame>,
}

/// A frame with everything that recording it needs.
struct LoadedFrame {
    planned: PlannedFrame,
    passes: Vec<TimedPass>,
    /// The pipeline and descriptor set of each call, in order.
    bound: Vec<(Arc<Pipeline>, vk::DescriptorSet)>,
    occlusion_use: OcclusionUse,
}

/// One run of a pass's nodes.
pub struct PassTime {
    pub pass: Pass,
    pub queue: Queue,
    /// Its two timestamps, and how they count.
    pub(super) ticks: Option<([u64; 2], Counter)>,
}

impl PassTime {
    pub fn length(&self) -> Option<Duration> {
        self.ticks.and_then(|([start, end], counter)| counter.elapsed(start, end))
    }
}

/// The timings, counts and readback data of a finished frame.
pub struct FrameResults<'a> {
    /// In order. A pass whose nodes were not all together is here once for each run of them.
    pub passes: Vec<PassTime>,
    /// Whether each of those times is that pass's alone.
    pub passes_are_isolated: bool,
    /// The samples of the draws that count them. With multisampling, all of one pixel's count as one.
    pub samples: Option<u64>,
    pub contents: FrameContents,
    pub plan: Plan,
    readback: &'a [u8],
}

impl FrameResults<'_> {
    pub fn read<T: bytemuck::Pod>(&self, place: &Readback) -> Vec<T> {
        bytemuck::pod_collect_to_vec(&self.readback[place.0.clone()])
    }
}

impl FrameResources {
    pub fn new(device: &Arc<Device>) -> Result<Self> {
        let timestamps = |queue| {
            let nanoseconds_per_tick = device.physical.properties.limits.timestamp_period;
            let bits = device.physical.family(queue).map(|family| family.timestamp_bits).filter(|&bits| bits > 0);
            let counter = bits.map(|valid_bits| Counter { valid_bits, nanoseconds_per_tick });
            counter
                .map(|it| Ok((Queries::new(device, "timestamps", vk::QueryType::TIMESTAMP, Queries::TIMESTAMPS)?, it)))
                .transpose()
        };
        let occlusion = || Queries::new(device, "occlusion", vk::QueryType::OCCLUSION, Queries::OCCLUSION);
        Ok(Self {
            device: device.clone(),
            descriptors: DescriptorPool::new(device)?,
            uploads: MappedBuffer { name: "uploads", location: MemoryLocation::CpuToGpu, buffer: None },
            readback: MappedBuffer { name: "readback", location: MemoryLocation::GpuToCpu, buffer: None },
            timestamps: PerQueue::try_from_fn::<crate::Error>(timestamps)?,
            occlusion: device.info().fragment_counts.then(occlusion).transpose()?,
            loaded: None,
        })
    }

    /// Writes the frame's uploads and descriptor sets, and finds its pipelines. After this, recording cannot fail.
    pub fn load(&mut self, mut planned: PlannedFrame, pipelines: &PipelineCache) -> Result<()> {
        assert!(self.loaded.is_none(), "a frame's resources are reused only after it has finished");
        let bytes = std::mem::take(&mut planned.uploads.0);
        self.uploads.reserve(&self.device, bytes.len() as u64)?.mapped_mut()[..bytes.len()].copy_from_slice(&bytes);
        self.readback.reserve(&self.device, planned.readback_size)?;

        // SAFETY: no frame is loaded, so the last one has finished.
        unsafe { self.descriptors.reset(calls(&planned.nodes).map(|(_, call)| call))? };
        pipelines.begin_frame(Instant::now());
        let mut bound = Vec::new();
        for (node, call) in calls(&planned.nodes) {
            let pipeline = pipelines.get(call, node.attachments.as_ref())?;
            let set = self.descriptors.write(call, &pipeline, self.uploads.handle())?;
            bound.push((pipeline, set));
        }
        let passes = timed_passes(&planned);
        self.loaded = Some(LoadedFrame { planned, passes, bound, occlusion_use: OcclusionUse::default() });
        Ok(())
    }

    /// The loaded frame, cut up.
    pub(super) fn pieces(&self, size: PieceSize) -> Vec<Piece> {
        self.loaded.as_ref().map_or(Vec::new(), |loaded| pieces(&loaded.planned, &loaded.passes, size))
    }

    /// Records one of the loaded frame's pieces. Those of one queue must be recorded in order.
    ///
    /// # Safety
    /// `commands` must be recording, outside rendering, on this device. If it is submitted, then `dropped` must be
    /// `None`, and `self` must be neither finished nor dropped until it has run.
    pub(super) unsafe fn record(
        &mut self,
        piece: &Piece,
        commands: vk::CommandBuffer,
        families: Families,
        dropped: Option<&str>,
    ) {
        let Some(LoadedFrame { planned, passes, bound, occlusion_use }) = &mut self.loaded else { return };
        let inputs = RecorderInputs {
            device: &self.device,
            frame: planned,
            bound,
            uploads: self.uploads.handle(),
            readback: self.readback.handle(),
            families,
            timestamps: self.timestamps[piece.queue].as_ref().map(|(queries, _)| queries),
            occlusion: self.occlusion.as_ref(),
            dropped,
        };
        // SAFETY: the caller's promise, and `self` holds every object in `inputs`.
        unsafe { Recorder::record_passes(inputs, commands, passes, piece.passes.clone(), occlusion_use) };
    }

    /// Reads the loaded frame's results, and releases every object that it held.
    ///
    /// # Safety
    /// The GPU must have finished it.
    pub(super) unsafe fn finish(&mut self) -> Result<Option<FrameResults<'_>>> {
        let Some(LoadedFrame { planned, passes, bound, occlusion_use }) = self.loaded.take() else { return Ok(None) };
        let ticks = PerQueue::try_from_fn(|queue| {
            let count = passes.iter().rfind(|pass| pass.queue == queue).map_or(0, |last| last.start_query + 2);
            let Some((queries, counter)) = &self.timestamps[queue] else { return Ok(None) };
            queries.read(count).map(|ticks| ticks.map(|ticks| (ticks, *counter)))
        })?;
        let time = |&TimedPass { pass, queue, start_query, .. }: &TimedPass| {
            let pair = |ticks: &[u64]| [ticks[start_query as usize], ticks[start_query as usize + 1]];
            PassTime { pass, queue, ticks: ticks[queue].as_ref().map(|(ticks, counter)| (pair(ticks), *counter)) }
        };
        let samples =
            self.occlusion.as_ref().map_or(Ok(None), |queries| queries.read(occlusion_use.queries.len() as u32))?;
        let in_pixels = |counts: Vec<u64>| {
            counts.iter().zip(&occlusion_use.queries).map(|(count, &each)| count / each as u64).sum()
        };
        Ok(Some(FrameResults {
            passes: passes.iter().map(time).collect(),
            passes_are_isolated: planned.isolates_passes && !self.device.physical.quirks.moves_timestamps,
            samples: samples.filter(|_| !occlusion_use.has_uncounted_draws).map(in_pixels),
            contents: FrameContents::of(&planned.nodes, &bound),
            plan: planned.plan,
            readback: self.readback.buffer.as_ref().map_or(&[], Buffer::mapped),
        }))
    }
}

/// A host-visible buffer that follows the size that frames need.
struct MappedBuffer {
    name: &'static str,
    location: MemoryLocation,
    buffer: Option<Buffer>,
}

impl MappedBuffer {
    /// Grows the buffer to hold `needed` bytes. It shrinks again after a rare large frame, to give the memory back.
    fn reserve(&mut self, device: &Arc<Device>, needed: u64) -> Result<&mut Buffer> {
        let size = (needed + needed / 8).max(1 << 16);
        let acceptable = needed..=(4 * size).max(1 << 20);
        let buffer = match self.buffer.take().filter(|buffer| acceptable.contains(&buffer.size)) {
            Some(kept) => kept,
            None => Buffer::in_memory(device, self.name.into(), size, Contents::Undefined, self.location)?,
        };
        Ok(self.buffer.insert(buffer))
    }

    fn handle(&self) -> vk::Buffer {
        self.buffer.as_ref().map_or(vk::Buffer::null(), |buffer| buffer.handle.raw)
    }
}
