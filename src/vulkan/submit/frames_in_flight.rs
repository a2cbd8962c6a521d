//! The ring of frames that the GPU may still be working on.

use std::{collections::VecDeque, mem, sync::Arc, time::Instant};

use ash::vk;

use super::{
    command_buffer::CommandBuffer,
    frame_resources::{FrameResources, FrameResults},
    pieces::{Piece, PieceSize},
    queues::{Handles, Queues},
    timeline::{Span, Timeline, TimelineMaker},
};
use crate::{
    error::{Error, Result},
    vulkan::{
        barriers::{Families, TimelineValue},
        device::{Device, Owned, PerQueue, Queue, fault},
        graph::PlannedFrame,
        pipelines::PipelineCache,
    },
};

/// The binary semaphores that tie a frame to a swapchain image.
#[cfg_attr(not(feature = "window"), allow(dead_code, reason = "only a window makes them"))]
pub struct SwapchainSemaphores {
    /// Signalled by the acquire. The frame waits for it before it draws to the image.
    pub(in crate::vulkan) acquired: Arc<Owned<vk::Semaphore>>,
    /// Signalled by the frame. Presenting waits for it.
    pub(in crate::vulkan) drawn: vk::Semaphore,
}

/// What is reused from one frame to a later one.
struct FrameSlot {
    resources: FrameResources,
    /// One for each piece. There are none on a host's device, where the host brings its own.
    command_buffers: PerQueue<Vec<CommandBuffer>>,
}

struct InFlight<T> {
    /// What the timelines have reached once it has finished.
    ends: PerQueue<TimelineValue>,
    slot: FrameSlot,
    /// Held so that it is not given to another acquire while this frame may still be waiting for it.
    _acquired: Option<Arc<Owned<vk::Semaphore>>>,
    cpu: Vec<Span>,
    submitted: Instant,
    note: T,
}

/// Each frame carries a note of type `T`, which is handed back with its results.
pub struct FramesInFlight<T> {
    /// `None` on a host's device, where the host submits and tells which frames have finished. It comes first, so that
    /// dropping waits for the GPU before anything else goes.
    queues: Option<Queues>,
    device: Arc<Device>,
    pipelines: Arc<PipelineCache>,
    /// The last values that the submitted batches signal.
    submitted: PerQueue<TimelineValue>,
    /// Oldest first.
    in_flight: VecDeque<InFlight<T>>,
    free_slots: Vec<FrameSlot>,
    /// What the CPU has done toward the next frame.
    pub cpu: Vec<Span>,
    timelines: TimelineMaker,
    /// For tests: the id of a barrier or semaphore to leave out.
    pub dropped: Option<String>,
}

impl<T> FramesInFlight<T> {
    pub fn new(device: &Arc<Device>, pipelines: &Arc<PipelineCache>) -> Result<Self> {
        Ok(Self {
            queues: (!device.is_hosted()).then(|| Queues::new(device)).transpose()?,
            device: device.clone(),
            pipelines: pipelines.clone(),
            submitted: PerQueue::default(),
            in_flight: VecDeque::new(),
            free_slots: Vec::new(),
            cpu: Vec::new(),
            timelines: TimelineMaker::default(),
            dropped: fault::dropped_dependency(),
        })
    }

    pub fn len(&self) -> usize {
        self.in_flight.len()
    }

    /// Chooses another order for a device that runs both queues' work on one. Nothing may have been submitted yet.
    #[cfg(test)]
    pub fn interleave(&mut self, order: crate::vulkan::device::Interleaving) {
        self.queues.as_mut().unwrap().interleaver = Some(super::interleaver::Interleaver::new(order));
    }

    /// The note of the newest frame in flight, and what the CPU has done for that frame.
    pub fn newest(&mut self) -> Option<(&mut T, &mut Vec<Span>)> {
        self.in_flight.back_mut().map(|frame| (&mut frame.note, &mut frame.cpu))
    }

    /// Records a frame and submits its batches. After an error, nothing but dropping `self` is of any use.
    pub fn submit(&mut self, planned: PlannedFrame, swapchain: Option<&SwapchainSemaphores>, note: T) -> Result<()> {
        let began = Instant::now();
        let mut slot = self.load(planned)?;
        let size = if self.device.physical.interleaving.is_some() { PieceSize::Pass } else { PieceSize::Batch };
        let (image_acquired, image_drawn) = swapchain.map(|it| (it.acquired.raw, it.drawn)).unwrap_or_default();
        let mut recorded = Vec::<(Piece, Handles)>::new();
        for piece in slot.resources.pieces(size) {
            let (queue, command_buffers) = (piece.queue, &mut slot.command_buffers[piece.queue]);
            let index = recorded.iter().filter(|(earlier, _)| earlier.queue == queue).count();
            if index == command_buffers.len() {
                command_buffers.push(CommandBuffer::new(&self.device, queue, &format!("{queue} batch {index}"))?);
            }
            let commands = &mut command_buffers[index];
            // SAFETY: a free slot's command buffers have finished. The slot goes into `in_flight` before anything is
            // submitted, and stays there until the timelines show that its frame has finished.
            unsafe {
                commands.begin()?;
                slot.resources.record(&piece, commands.raw, families(&self.device, queue), None);
                commands.end()?;
            }
            self.submitted[queue] = piece.signals.unwrap_or(self.submitted[queue]);
            recorded.push((piece, Handles { commands: commands.raw, image_acquired, image_drawn }));
        }
        self.push(slot, swapchain.map(|semaphores| semaphores.acquired.clone()), began, note);

        let (queues, frame) = self.queues.as_mut().zip(self.in_flight.back_mut()).ok_or_else(Error::host_submits)?;
        for pieces in recorded.chunk_by(|(a, _), (b, _)| a.queue == b.queue) {
            let began = Instant::now();
            // SAFETY: as above. Each batch is planned after any that it waits for, and the acquire has been issued.
            unsafe { queues.submit(pieces)? };
            let name = PerQueue { graphics: "submit to graphics", compute: "submit to compute" }[pieces[0].0.queue];
            frame.cpu.push(Span::since(name, began));
        }
        Ok(())
    }

    /// Records a frame into a host's command buffer.
    ///
    /// # Safety
    /// It must be recording, outside rendering, on this device. The host must run it before the next one, and it must
    /// have finished before it is retired or `self` is dropped.
    pub unsafe fn record(&mut self, planned: PlannedFrame, commands: vk::CommandBuffer, note: T) -> Result<()> {
        let began = Instant::now();
        let mut slot = self.load(planned)?;
        for piece in slot.resources.pieces(PieceSize::Batch) {
            // SAFETY: the caller's promise. A host's device has one queue, so no piece needs a semaphore.
            unsafe { slot.resources.record(&piece, commands, Families::IGNORED, None) };
        }
        self.push(slot, None, began, note);
        Ok(())
    }

    /// Waits until at most `keep` frames are in flight, and passes on the results of each that has finished.
    pub fn wait(&mut self, keep: usize, receive: impl FnMut(T, FrameResults<'_>, Timeline)) -> Result<()> {
        let queues = self.queues.as_mut().ok_or_else(Error::host_submits)?;
        let mut known = PerQueue::default();
        if let Some(index) = self.in_flight.len().checked_sub(keep + 1) {
            let began = Instant::now();
            known = self.in_flight[index].ends;
            queues.wait(known)?;
            self.cpu.push(Span::since("wait for frame", began));
        }
        // More may have finished.
        let reached = queues.reached(known, self.submitted)?;
        let is_unfinished = |frame: &&InFlight<T>| Queue::BOTH.iter().any(|&it| frame.ends[it] > reached[it]);
        // SAFETY: the timelines show that the older frames have finished.
        unsafe { self.retire(self.in_flight.iter().filter(is_unfinished).count(), receive) }
    }

    /// Passes on the results of all but the newest `keep` frames, and frees what they held.
    ///
    /// # Safety
    /// The GPU must have finished them.
    pub unsafe fn retire(&mut self, keep: usize, mut receive: impl FnMut(T, FrameResults<'_>, Timeline)) -> Result<()> {
        while self.in_flight.len() > keep
            && let Some(mut frame) = self.in_flight.pop_front()
        {
            // SAFETY: the caller's promise.
            if let Some(results) = unsafe { frame.slot.resources.finish()? } {
                let timeline = self.timelines.make(&self.device, frame.cpu, frame.submitted, &results.passes);
                receive(frame.note, results, timeline);
            }
            self.free_slots.push(frame.slot);
        }
        Ok(())
    }

    fn load(&mut self, mut planned: PlannedFrame) -> Result<FrameSlot> {
        self.dropped.iter().for_each(|id| planned.leave_out(id));
        let mut slot = match self.free_slots.pop() {
            Some(slot) => slot,
            None => FrameSlot { resources: FrameResources::new(&self.device)?, command_buffers: PerQueue::default() },
        };
        slot.resources.load(planned, &self.pipelines)?;
        Ok(slot)
    }

    fn push(&mut self, slot: FrameSlot, acquired: Option<Arc<Owned<vk::Semaphore>>>, began: Instant, note: T) {
        self.cpu.push(Span::since("record", began));
        let (ends, cpu, submitted) = (self.submitted, mem::take(&mut self.cpu), Instant::now());
        self.in_flight.push_back(InFlight { ends, slot, _acquired: acquired, cpu, submitted, note });
    }
}

fn families(device: &Device, queue: Queue) -> Families {
    match (device.physical.two_families(), queue) {
        (Some([own, other]), Queue::Graphics) | (Some([other, own]), Queue::Compute) => Families { own, other },
        (None, _) => Families::IGNORED,
    }
}
