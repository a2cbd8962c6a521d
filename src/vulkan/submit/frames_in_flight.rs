//! The ring of frames that the GPU may still be working on, and the timeline semaphore that says which have finished.

use std::{collections::VecDeque, sync::Arc};

use ash::vk::{self, PipelineStageFlags2 as Stages};

use super::{
    command_buffer::CommandBuffer,
    frame_resources::{FrameResources, FrameResults},
};
use crate::{
    error::{Error, Result},
    vulkan::{
        device::{Context, Device, Owned, fault},
        graph::PlannedFrame,
        pipelines::PipelineCache,
    },
};

/// The CPU builds one frame while the GPU runs the other.
pub const FRAMES_IN_FLIGHT: usize = 2;

/// The binary semaphores that tie a frame to a swapchain image.
#[cfg_attr(not(feature = "window"), allow(dead_code, reason = "only a window makes them"))]
pub struct SwapchainSemaphores {
    /// Signalled by the acquire. The frame waits for it before it draws to the image.
    pub(in crate::vulkan) acquired: Arc<Owned<vk::Semaphore>>,
    /// Signalled by the frame. Presenting waits for it.
    pub(in crate::vulkan) drawn: vk::Semaphore,
}

/// The timeline semaphore's value once the first batch of frame `number` has finished, and once the whole frame has.
fn timeline_values(number: u64) -> [u64; 2] {
    [2 * number - 1, 2 * number]
}

/// What is reused from one frame to a later one.
struct FrameSlot {
    resources: FrameResources,
    /// One for each batch. `None` on a host's device, where the host brings its own.
    command_buffers: Option<[CommandBuffer; 2]>,
}

struct InFlight<T> {
    /// The first frame is number 1.
    number: u64,
    slot: FrameSlot,
    /// Held so that it is not given to another acquire while this frame may still be waiting for it.
    _acquired: Option<Arc<Owned<vk::Semaphore>>>,
    note: T,
}

/// Each frame carries a note of type `T`, which is handed back with its results.
pub struct FramesInFlight<T> {
    device: Arc<Device>,
    pipelines: Arc<PipelineCache>,
    /// `None` on a host's device, where the host tells which frames have finished.
    timeline: Option<Owned<vk::Semaphore>>,
    submitted: u64,
    /// Oldest first.
    in_flight: VecDeque<InFlight<T>>,
    free_slots: Vec<FrameSlot>,
}

impl<T> FramesInFlight<T> {
    pub fn new(device: &Arc<Device>, pipelines: &Arc<PipelineCache>) -> Result<Self> {
        let new_timeline = || Owned::semaphore(device, "frame finished", vk::SemaphoreType::TIMELINE);
        Ok(Self {
            device: device.clone(),
            pipelines: pipelines.clone(),
            timeline: (!device.is_hosted()).then(new_timeline).transpose()?,
            submitted: 0,
            in_flight: VecDeque::new(),
            free_slots: Vec::new(),
        })
    }

    pub fn len(&self) -> usize {
        self.in_flight.len()
    }

    /// The note of the newest frame in flight.
    pub fn newest(&mut self) -> Option<&mut T> {
        self.in_flight.back_mut().map(|frame| &mut frame.note)
    }

    /// Records and submits a frame as two batches, so that only the second waits for a swapchain image.
    pub fn submit(&mut self, planned: PlannedFrame, swapchain: Option<&SwapchainSemaphores>, note: T) -> Result<()> {
        let timeline = self.timeline()?;
        let mut slot = self.load(planned)?;
        let [first, second] = match &mut slot.command_buffers {
            Some(command_buffers) => command_buffers,
            empty => empty.insert([
                CommandBuffer::new(&self.device, "frame")?,
                CommandBuffer::new(&self.device, "frame, to the swapchain")?,
            ]),
        };
        // SAFETY: a free slot's command buffers have finished. The slot then goes into `in_flight`, which keeps it
        // until the timeline shows that its frame has finished.
        unsafe {
            first.begin()?;
            second.begin()?;
            slot.resources.record([first.raw, second.raw], None);
            first.end()?;
            second.end()?;
        }

        let at_stage = |semaphore, stages| vk::SemaphoreSubmitInfo::default().semaphore(semaphore).stage_mask(stages);
        let mut waits = Vec::new();
        // Nothing waits for the first batch's signal. Without one, Mesa would merge the two batches, and the whole
        // frame would wait for the swapchain image.
        let [first_signals, mut signals] = timeline_values(self.submitted + 1)
            .map(|value| vec![at_stage(timeline, Stages::ALL_COMMANDS).value(value)]);
        if let Some(semaphores) = swapchain {
            waits.push(at_stage(semaphores.acquired.raw, Stages::COLOR_ATTACHMENT_OUTPUT));
            signals.push(at_stage(semaphores.drawn, Stages::COLOR_ATTACHMENT_OUTPUT));
        }
        let [first, second] =
            [first.raw, second.raw].map(|raw| [vk::CommandBufferSubmitInfo::default().command_buffer(raw)]);
        // With no swapchain there is no wait, and merging the batches saves a call into the kernel.
        let first_signals = if swapchain.is_some() { &first_signals[..] } else { &[] };
        let batches = [
            vk::SubmitInfo2::default().command_buffer_infos(&first).signal_semaphore_infos(first_signals),
            vk::SubmitInfo2::default()
                .wait_semaphore_infos(&waits)
                .command_buffer_infos(&second)
                .signal_semaphore_infos(&signals),
        ];
        // SAFETY: the command buffers are complete, and the acquire that signals the awaited semaphore was issued.
        let submit = |queue| unsafe { self.device.raw.queue_submit2(queue, &batches, vk::Fence::null()) };
        fault::at(fault::Point::Submit).and_then(|()| self.device.with_queue(submit)).context("submitting a frame")?;
        self.push(slot, swapchain.map(|semaphores| semaphores.acquired.clone()), note);
        Ok(())
    }

    /// Records a frame into a host's command buffer.
    ///
    /// # Safety
    /// It must be recording, outside rendering, on this device. The host must run it before the next one, and it must
    /// have finished before it is retired or `self` is dropped.
    pub unsafe fn record(&mut self, planned: PlannedFrame, commands: vk::CommandBuffer, note: T) -> Result<()> {
        let mut slot = self.load(planned)?;
        // SAFETY: the caller's promise.
        unsafe { slot.resources.record([commands; 2], None) };
        self.push(slot, None, note);
        Ok(())
    }

    /// Waits until at most `keep` frames are in flight, and passes on the results of each that has finished.
    pub fn wait(&mut self, keep: usize, receive: impl FnMut(T, FrameResults<'_>)) -> Result<()> {
        let timeline = self.timeline()?;
        let mut value = 0;
        if self.in_flight.len() > keep {
            [_, value] = timeline_values(self.submitted - keep as u64);
            let (semaphores, values) = ([timeline], [value]);
            let info = vk::SemaphoreWaitInfo::default().semaphores(&semaphores).values(&values);
            // SAFETY: the semaphore is this device's, and that frame has been submitted.
            let wait = |()| unsafe { self.device.raw.wait_semaphores(&info, u64::MAX) };
            fault::at(fault::Point::Wait).and_then(wait).context("waiting for a frame")?;
        }
        // More may have finished. RADV with no card succeeds here without writing, so `value` starts as what is known.
        let get_value = self.device.raw.fp_v1_2().get_semaphore_counter_value;
        // SAFETY: the semaphore is this device's.
        let read = unsafe { get_value(self.device.raw.handle(), timeline, &mut value) }.result();
        // After a GPU reset, some drivers report the largest possible value instead of an error.
        let unfinished = read.and_then(|()| self.submitted.checked_sub(value / 2).ok_or(vk::Result::ERROR_DEVICE_LOST));
        // SAFETY: the semaphore shows that the older frames have finished.
        unsafe { self.retire(unfinished.context("waiting for a frame")? as usize, receive) }
    }

    /// Passes on the results of all but the newest `keep` frames, and frees what they held.
    ///
    /// # Safety
    /// The GPU must have finished them.
    pub unsafe fn retire(&mut self, keep: usize, mut receive: impl FnMut(T, FrameResults<'_>)) -> Result<()> {
        while let Some(mut frame) = self.in_flight.pop_front_if(|frame| frame.number + keep as u64 <= self.submitted) {
            // SAFETY: the caller's promise.
            if let Some(results) = unsafe { frame.slot.resources.finish()? } {
                receive(frame.note, results);
            }
            self.free_slots.push(frame.slot);
        }
        Ok(())
    }

    fn timeline(&self) -> Result<vk::Semaphore> {
        self.timeline.as_ref().map(|timeline| timeline.raw).ok_or_else(Error::host_submits)
    }

    fn load(&mut self, planned: PlannedFrame) -> Result<FrameSlot> {
        let mut slot = match self.free_slots.pop() {
            Some(slot) => slot,
            None => FrameSlot { resources: FrameResources::new(&self.device)?, command_buffers: None },
        };
        slot.resources.load(planned, &self.pipelines)?;
        Ok(slot)
    }

    fn push(&mut self, slot: FrameSlot, acquired: Option<Arc<Owned<vk::Semaphore>>>, note: T) {
        self.submitted += 1;
        self.in_flight.push_back(InFlight { number: self.submitted, slot, _acquired: acquired, note });
    }
}

impl<T> Drop for FramesInFlight<T> {
    fn drop(&mut self) {
        // By the specification, waiting for the timeline is enough, but MoltenVK uses query pools after signalling it.
        // The call fails on a lost device, whose work counts as finished, and on a host's, which does its own waiting.
        // SAFETY: `with_queue` gives sole use of the queue.
        let _ = self.device.with_queue(|queue| unsafe { self.device.raw.queue_wait_idle(queue) });
    }
}
