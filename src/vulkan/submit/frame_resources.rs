//! What each frame in flight needs to itself: mapped memory and queries.

use std::sync::Arc;

use ash::vk;
use gpu_allocator::MemoryLocation;

use super::{clock::Counter, queries::Queries};
use crate::{
    error::Result,
    vulkan::{
        device::{Device, PerQueue},
        graph::{PageVersions, PlannedFrame, UploadBuffers, Uploads},
        pipelines::Samplers,
        resources::{Buffer, Contents},
    },
};

pub struct FrameResources {
    pub device: Arc<Device>,
    pub samplers: Arc<Samplers>,
    uploads: MappedBuffer,
    kept_uploads: MappedBuffer,
    kept_pages: PageVersions,
    readback: MappedBuffer,
    /// `None` where the queue or the device lacks them.
    pub timestamps: PerQueue<Option<(Queries, Counter)>>,
    pub occlusion: Option<Queries>,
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
            samplers: Arc::new(Samplers::new(device)?),
            uploads: MappedBuffer { name: "uploads", location: MemoryLocation::CpuToGpu, buffer: None },
            kept_uploads: MappedBuffer { name: "kept-uploads", location: MemoryLocation::CpuToGpu, buffer: None },
            kept_pages: PageVersions::default(),
            readback: MappedBuffer { name: "readback", location: MemoryLocation::GpuToCpu, buffer: None },
            timestamps: PerQueue::try_from_fn::<crate::Error>(timestamps)?,
            occlusion: device.info().fragment_counts.then(occlusion).transpose()?,
        })
    }

    /// Whether the buffers that it has will do for `frame`.
    pub fn fit(&self, frame: &PlannedFrame) -> bool {
        self.uploads.fits(frame.uploads.fresh.len() as u64)
            && self.kept_uploads.holds(frame.uploads.kept_size)
            && self.readback.fits(frame.readback_size)
    }

    /// Replaces those that will not. No frame that uses them may be in flight, or be submitted again.
    pub fn make_room(&mut self, frame: &PlannedFrame) -> Result<()> {
        // A frame that only takes steps keeps less than one that draws, so this buffer shrinks only with the others.
        if !self.kept_uploads.fits(frame.uploads.kept_size) {
            self.kept_pages = PageVersions::default();
        }
        self.kept_uploads.resize_for(&self.device, frame.uploads.kept_size)?;
        self.uploads.resize_for(&self.device, frame.uploads.fresh.len() as u64)?;
        self.readback.resize_for(&self.device, frame.readback_size)
    }

    /// Returns how many bytes it wrote.
    pub fn write(&mut self, uploads: &Uploads) -> u64 {
        self.uploads.bytes_mut()[..uploads.fresh.len()].copy_from_slice(&uploads.fresh);
        (uploads.fresh.len() + uploads.write_kept(self.kept_uploads.bytes_mut(), &mut self.kept_pages)) as u64
    }

    pub fn upload_buffers(&self) -> UploadBuffers {
        UploadBuffers { fresh: self.uploads.handle(), kept: self.kept_uploads.handle() }
    }

    pub fn readback_buffer(&self) -> vk::Buffer {
        self.readback.handle()
    }

    pub fn readback_bytes(&self) -> &[u8] {
        self.readback.buffer.as_ref().map_or(&[], Buffer::mapped)
    }
}

/// A host-visible buffer that follows the size that frames need.
struct MappedBuffer {
    name: &'static str,
    location: MemoryLocation,
    buffer: Option<Buffer>,
}

impl MappedBuffer {
    fn size_for(needed: u64) -> u64 {
        (needed + needed / 8).max(1 << 16)
    }

    fn holds(&self, needed: u64) -> bool {
        self.buffer.as_ref().is_some_and(|buffer| buffer.size >= needed)
    }

    /// One that is far too large does not fit, so that a rare large frame gives its memory back.
    fn fits(&self, needed: u64) -> bool {
        let largest = (4 * Self::size_for(needed)).max(1 << 20);
        self.buffer.as_ref().is_some_and(|buffer| (needed..=largest).contains(&buffer.size))
    }

    fn resize_for(&mut self, device: &Arc<Device>, needed: u64) -> Result<()> {
        if !self.fits(needed) {
            // The old one is freed first.
            self.buffer = None;
            let size = Self::size_for(needed);
            self.buffer = Some(Buffer::in_memory(device, self.name.into(), size, Contents::Undefined, self.location)?);
        }
        Ok(())
    }

    fn bytes_mut(&mut self) -> &mut [u8] {
        self.buffer.as_mut().map_or(&mut [], Buffer::mapped_mut)
    }

    fn handle(&self) -> vk::Buffer {
        self.buffer.as_ref().map_or(vk::Buffer::null(), |buffer| buffer.handle.raw)
    }
}
