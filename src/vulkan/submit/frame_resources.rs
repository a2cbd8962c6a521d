//! What each frame in flight needs to itself: mapped memory, descriptors and queries.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use ash::vk;
use gpu_allocator::MemoryLocation;

use super::{
    contents::{FrameContents, calls},
    queries::{Queries, pass_times},
    recorder::{Recorder, RecorderInputs, WrittenQueries},
};
use crate::{
    error::Result,
    vulkan::{
        barriers::Plan,
        device::Device,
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
    /// `None` where the device lacks them.
    timestamps: Option<Queries>,
    occlusion: Option<Queries>,
    loaded: Option<LoadedFrame>,
}

/// A frame with everything that recording it needs.
struct LoadedFrame {
    planned: PlannedFrame,
    /// The pipeline and descriptor set of each call, in order.
    bound: Vec<(Arc<Pipeline>, vk::DescriptorSet)>,
    written: WrittenQueries,
}

/// The timings, counts and readback data of a finished frame.
pub struct FrameResults<'a> {
    /// In order. A pass whose nodes were not all together is here once for each run of them.
    pub passes: Vec<(Pass, Option<Duration>)>,
    /// Whether each of those times is that pass's alone.
    pub passes_are_isolated: bool,
    /// The samples of the draws that count them.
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
        let queries = |supported: bool, name, kind| supported.then(|| Queries::new(device, name, kind)).transpose();
        Ok(Self {
            device: device.clone(),
            descriptors: DescriptorPool::new(device)?,
            uploads: MappedBuffer { name: "uploads", location: MemoryLocation::CpuToGpu, buffer: None },
            readback: MappedBuffer { name: "readback", location: MemoryLocation::GpuToCpu, buffer: None },
            timestamps: queries(device.info().timestamps, "timestamps", vk::QueryType::TIMESTAMP)?,
            occlusion: queries(device.info().fragment_counts, "occlusion", vk::QueryType::OCCLUSION)?,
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
        self.loaded = Some(LoadedFrame { planned, bound, written: WrittenQueries::default() });
        Ok(())
    }

    /// Records the loaded frame. The nodes that wait for the swapchain image go to the second command buffer.
    ///
    /// # Safety
    /// Both must be recording, outside rendering, on this device; they may be the same. If they are submitted, then
    /// `dropped` must be `None`, and `self` must be neither finished nor dropped until they have run.
    pub(super) unsafe fn record(&mut self, command_buffers: [vk::CommandBuffer; 2], dropped: Option<&str>) {
        let Some(loaded) = &mut self.loaded else { return };
        let inputs = RecorderInputs {
            device: &self.device,
            frame: &loaded.planned,
            bound: &loaded.bound,
            uploads: self.uploads.handle(),
            readback: self.readback.handle(),
            timestamps: self.timestamps.as_ref(),
            occlusion: self.occlusion.as_ref(),
            dropped,
        };
        // SAFETY: the caller's promise, and `self` holds every object in `inputs`.
        loaded.written = unsafe { Recorder::record_frame(inputs, command_buffers) };
    }

    /// Reads the loaded frame's results, and releases every object that it held.
    ///
    /// # Safety
    /// The GPU must have finished it.
    pub(super) unsafe fn finish(&mut self) -> Result<Option<FrameResults<'_>>> {
        let Some(LoadedFrame { planned, bound, written }) = self.loaded.take() else { return Ok(None) };
        let read = |queries: &Option<Queries>, count| queries.as_ref().map_or(Ok(None), |queries| queries.read(count));
        let ticks = read(&self.timestamps, written.timestamps.len() as u32)?;
        let samples = read(&self.occlusion, written.occlusion_queries)?;

        let physical = &self.device.physical;
        let (bits, period) = (physical.timestamp_bits, physical.properties.limits.timestamp_period);
        Ok(Some(FrameResults {
            passes: pass_times(&written.timestamps, ticks.as_deref(), bits, period),
            passes_are_isolated: planned.isolates_passes && !physical.quirks.moves_timestamps,
            samples: samples.filter(|_| !written.has_uncounted_draws).map(|counts| counts.iter().sum()),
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
