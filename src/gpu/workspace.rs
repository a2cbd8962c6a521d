//! What one frame in flight needs to itself: mapped memory, descriptors and queries.

use std::{sync::Arc, time::Duration};

use ash::vk;
use gpu_allocator::MemoryLocation;

use super::{
    Buffer, Command, Contents, Device, Pass, Pipelines, PlannedFrame, Readback,
    call::Launch,
    descriptors::Descriptors,
    encode::Encoder,
    pipelines::Pipeline,
    queries::{Queries, elapsed},
};
use crate::{Result, sync::Plan};

pub struct Workspace {
    device: Arc<Device>,
    descriptors: Descriptors,
    pub(super) uploads: Option<Buffer>,
    pub(super) readback: Option<Buffer>,
    pub(super) timestamps: Option<Queries>,
    pub(super) fragments: Option<Queries>,
    loaded: Option<Loaded>,
}

/// A frame that is ready to encode.
pub struct Loaded {
    pub planned: PlannedFrame,
    /// For each call, in order.
    pub bound: Vec<(Arc<Pipeline>, vk::DescriptorSet)>,
    pub written: WrittenQueries,
}

#[derive(Default)]
pub struct WrittenQueries {
    /// For each timestamp, the pass that it ends. One that starts a batch ends none.
    pub timestamps: Vec<Option<Pass>>,
    pub fragment_counts: u32,
}

/// What a frame left behind.
pub struct Finished<'a> {
    /// In order. A pass that ran in several pieces is here for each.
    pub passes: Vec<(Pass, Option<Duration>)>,
    pub fragments: Option<u64>,
    pub plan: Plan,
    readback: &'a [u8],
}

impl Finished<'_> {
    pub fn read<T: bytemuck::Pod>(&self, place: &Readback) -> Vec<T> {
        bytemuck::pod_collect_to_vec(&self.readback[place.0.clone()])
    }
}

impl Workspace {
    pub fn new(device: &Arc<Device>) -> Result<Self> {
        let queries = |supported: bool, name, kind| supported.then(|| Queries::new(device, name, kind)).transpose();
        Ok(Self {
            device: device.clone(),
            descriptors: Descriptors::default(),
            uploads: None,
            readback: None,
            timestamps: queries(device.info().timestamps, "timestamps", vk::QueryType::TIMESTAMP)?,
            fragments: queries(device.info().fragment_counts, "fragments", vk::QueryType::OCCLUSION)?,
            loaded: None,
        })
    }

    /// Does all that can fail on the way to recording `planned`.
    pub fn load(&mut self, mut planned: PlannedFrame, pipelines: &mut Pipelines) -> Result<()> {
        assert!(self.loaded.is_none(), "a workspace is reused only after its frame has finished");
        let frame = &mut planned.frame;
        let bytes = std::mem::take(&mut frame.uploads);
        let uploads = fit(&self.device, &mut self.uploads, "uploads", bytes.len() as u64, MemoryLocation::CpuToGpu)?;
        uploads.mapped_mut()[..bytes.len()].copy_from_slice(&bytes);
        let uploads = uploads.handle.raw;
        fit(&self.device, &mut self.readback, "readback", frame.readback_size, MemoryLocation::GpuToCpu)?;
        frame.retained.push(pipelines.samplers.clone());

        let calls = frame.stages.iter().flat_map(|stage| {
            stage.commands.iter().filter_map(|command| match command {
                Command::Run(call, Launch::Draw(raster, _)) => {
                    Some((call, stage.attachments.as_ref().map(|it| (*raster, it))))
                }
                Command::Run(call, _) => Some((call, None)),
                _ => None,
            })
        });
        // SAFETY: no frame is loaded, so the last one has finished.
        unsafe { self.descriptors.reset(&self.device, calls.clone().map(|(call, _)| call))? };
        let mut bound = Vec::new();
        for (call, drawing) in calls {
            let pipeline = pipelines.get(call, drawing)?;
            let set = self.descriptors.write(call, &pipeline, uploads, &pipelines.samplers)?;
            bound.push((pipeline, set));
        }
        self.loaded = Some(Loaded { planned, bound, written: WrittenQueries::default() });
        Ok(())
    }

    pub fn plan(&self) -> Option<&Plan> {
        self.loaded.as_ref().map(|loaded| &loaded.planned.plan)
    }

    /// Records the loaded frame. What follows `await_output` goes to the second command buffer.
    ///
    /// # Safety
    /// Both must be recording, outside rendering, on this device; they may be the same. If they are submitted, then
    /// `dropped` must be `None`, and the workspace must be neither finished nor dropped until they have run.
    pub unsafe fn encode(&mut self, batches: [vk::CommandBuffer; 2], dropped: Option<&str>) {
        let Some(mut loaded) = self.loaded.take() else { return };
        // SAFETY: the caller's promise.
        loaded.written = unsafe { Encoder::new(&self.device, self, &loaded) }.encode(batches, dropped);
        self.loaded = Some(loaded);
    }

    /// Reads the loaded frame's results, and lets go of all that it held.
    ///
    /// # Safety
    /// The GPU must have finished it.
    pub unsafe fn finish(&mut self) -> Result<Option<Finished<'_>>> {
        let Some(Loaded { planned, written, .. }) = self.loaded.take() else { return Ok(None) };
        let read = |queries: &Option<Queries>, count| queries.as_ref().map_or(Ok(None), |queries| queries.read(count));
        let ticks = read(&self.timestamps, written.timestamps.len() as u32)?;
        let (bits, period) = (self.device.adapter.timestamp_bits, self.device.limits().timestamp_period);
        let passes = written.timestamps.iter().enumerate().filter_map(|(index, pass)| {
            Some(((*pass)?, ticks.as_ref().and_then(|ticks| elapsed(ticks[index - 1], ticks[index], bits, period))))
        });
        Ok(Some(Finished {
            passes: passes.collect(),
            fragments: read(&self.fragments, written.fragment_counts)?.map(|counts| counts.iter().sum()),
            plan: planned.plan,
            readback: self.readback.as_ref().map_or(&[], Buffer::mapped),
        }))
    }
}

/// Keeps a mapped buffer large enough for `needed`, but gives the memory back after a rare large frame.
fn fit<'a>(
    device: &Arc<Device>,
    buffer: &'a mut Option<Buffer>,
    name: &str,
    needed: u64,
    location: MemoryLocation,
) -> Result<&'a mut Buffer> {
    let size = (needed + needed / 8).max(1 << 16);
    Ok(match buffer.take().filter(|buffer| (needed..=(4 * size).max(1 << 20)).contains(&buffer.size)) {
        Some(kept) => buffer.insert(kept),
        None => buffer.insert(Buffer::in_memory(device, name.into(), size, Contents::Undefined, location)?),
    })
}
