//! The ring of frames that the GPU may still be working on.

use std::{collections::VecDeque, mem, sync::Arc, time::Instant};

use ash::vk;

use super::{
    frame_slot::{FrameSlot, LoadedFrame},
    pieces::PieceSize,
    queues::{Handles, Queues},
    results::FrameResults,
    timeline::{Span, Timeline, TimelineMaker},
};
use crate::{
    error::{Error, Result},
    vulkan::{
        barriers::{Families, TimelineValue, Timelines},
        device::{Device, Owned, PerQueue, Queue, fault},
        graph::{FaultInjector, FrameGraph, FrameOptions, Signature},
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

struct InFlight<T> {
    /// What the timelines have reached once it has finished.
    ends: PerQueue<TimelineValue>,
    slot: FrameSlot,
    /// It holds every buffer and image that the frame uses.
    loaded: LoadedFrame,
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
    /// The timelines after all that has been planned.
    planned: Timelines,
    /// The last values that the submitted batches signal.
    submitted: PerQueue<TimelineValue>,
    /// Oldest first.
    in_flight: VecDeque<InFlight<T>>,
    free_slots: Vec<FrameSlot>,
    /// Of the latest frame. It is here only so that its memory is reused.
    signature: Signature,
    /// Makes frames act out a missing barrier or semaphore.
    pub fault: Option<FaultInjector>,
    /// What the CPU has done toward the next frame.
    pub cpu: Vec<Span>,
    timeline_maker: TimelineMaker,
    /// For tests: the id of a barrier or semaphore to leave out.
    pub dropped: Option<String>,
}

impl<T> FramesInFlight<T> {
    pub fn new(device: &Arc<Device>, pipelines: &Arc<PipelineCache>) -> Result<Self> {
        Ok(Self {
            queues: (!device.is_hosted()).then(|| Queues::new(device)).transpose()?,
            device: device.clone(),
            pipelines: pipelines.clone(),
            planned: Timelines::default(),
            submitted: PerQueue::default(),
            in_flight: VecDeque::new(),
            free_slots: Vec::new(),
            cpu: Vec::new(),
            signature: Signature::default(),
            fault: None,
            timeline_maker: TimelineMaker::default(),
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

    /// Plans and records a frame, unless it repeats an earlier one, and submits its batches. After an error, nothing
    /// but dropping `self` is of any use.
    pub fn submit(
        &mut self,
        graph: FrameGraph,
        options: FrameOptions,
        swapchain: Option<&SwapchainSemaphores>,
        note: T,
    ) -> Result<()> {
        if self.queues.is_none() {
            return Err(Error::host_submits());
        }
        let began = Instant::now();
        let (mut slot, loaded) = self.load(graph, options)?;
        let (recording, resources) = slot.current();
        if !loaded.preparation.is_reused {
            // SAFETY: a free slot's command buffers have finished. The slot and the frame's resources go into
            // `in_flight` before anything is submitted, and stay there until the timelines show that it has finished.
            unsafe { recording.record_all(&loaded.objects, resources)? };
        }
        let (image_acquired, image_drawn) = swapchain.map(|it| (it.acquired.raw, it.drawn)).unwrap_or_default();
        let mut recorded = Vec::new();
        for (piece, commands) in recording.pieces.iter().zip(recording.command_buffers()) {
            let piece = piece.shifted(loaded.shift);
            self.submitted[piece.queue] = piece.signals.unwrap_or(self.submitted[piece.queue]);
            recorded.push((piece, Handles { commands, image_acquired, image_drawn }));
        }
        self.push(slot, loaded, swapchain.map(|semaphores| semaphores.acquired.clone()), began, note);

        let (queues, frame) = self.queues.as_mut().zip(self.in_flight.back_mut()).ok_or_else(Error::host_submits)?;
        for pieces in recorded.chunk_by(|(a, _), (b, _)| a.queue == b.queue) {
            let began = Instant::now();
            // SAFETY: as above. Each batch is planned after any that it waits for, and the acquire has been issued.
            unsafe { queues.submit(pieces)? };
            frame.cpu.push(Span::since(Span::SUBMIT_TO[pieces[0].0.queue], began));
        }
        Ok(())
    }

    /// Records a frame into a host's command buffer. One that repeats an earlier frame takes that one's plan, pipelines
    /// and descriptor sets.
    ///
    /// # Safety
    /// It must be recording, outside rendering, on this device, which must be a host's. The host must run it before the
    /// next one, and it must have finished before it is retired or `self` is dropped.
    pub unsafe fn record(
        &mut self,
        graph: FrameGraph,
        options: FrameOptions,
        commands: vk::CommandBuffer,
        note: T,
    ) -> Result<()> {
        let began = Instant::now();
        let (mut slot, loaded) = self.load(graph, options)?;
        let (recording, resources) = slot.current();
        // SAFETY: the caller's promise, and a free slot's frame has finished. A host's device has one queue, so no
        // piece needs a semaphore, and a frame that is repeated has no nodes but those of its graph.
        unsafe {
            recording.pools.descriptors.update_stand_ins();
            for piece in recording.pieces.clone() {
                recording.record_piece(&piece, &loaded.objects, resources, commands, Families::IGNORED, None);
            }
        }
        self.push(slot, loaded, None, began, note);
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
            let (recording, resources) = frame.slot.current();
            // SAFETY: the caller's promise.
            let results = unsafe { recording.results(resources, frame.loaded.shift, frame.loaded.preparation)? };
            let timeline = self.timeline_maker.make(&self.device, frame.cpu, frame.submitted, &results.passes);
            receive(frame.note, results, timeline);
            self.free_slots.push(frame.slot);
        }
        Ok(())
    }

    /// Gives the frame a free slot, and writes its uploads there.
    fn load(&mut self, mut graph: FrameGraph, options: FrameOptions) -> Result<(FrameSlot, LoadedFrame)> {
        let mut slot = self.free_slots.pop().map_or_else(|| FrameSlot::new(&self.device), Ok)?;
        let began = Instant::now();
        self.pipelines.begin_frame(began);
        let is_plain = self.fault.is_none() && self.dropped.is_none();
        if is_plain {
            self.signature.set(&mut graph, options);
            if let Some(mut loaded) = slot.load_repeat(&mut graph, &self.signature, &mut self.planned) {
                loaded.preparation.planning = began.elapsed();
                return Ok((slot, loaded));
            }
        }

        let mut resolved = graph.resolve()?;
        self.fault.iter_mut().try_for_each(|fault| fault.apply(&mut resolved))?;
        let mut planned = resolved.plan(options, &mut self.planned);
        planned.plan.models_a_fault = self.fault.is_some();
        self.dropped.iter().for_each(|id| planned.leave_out(id));
        let size = if self.device.physical.interleaving.is_some() { PieceSize::Pass } else { PieceSize::Batch };
        let planning = began.elapsed();
        // SAFETY: a free slot's last frame has finished.
        let mut loaded = unsafe { slot.load_new(planned, is_plain.then_some(&self.signature), &self.pipelines, size)? };
        loaded.preparation.planning = planning;
        Ok((slot, loaded))
    }

    fn push(
        &mut self,
        slot: FrameSlot,
        mut loaded: LoadedFrame,
        acquired: Option<Arc<Owned<vk::Semaphore>>>,
        began: Instant,
        note: T,
    ) {
        loaded.objects.nodes = Vec::new();
        self.cpu.push(Span::since(Span::RECORD, began));
        let (ends, cpu, submitted) = (self.submitted, mem::take(&mut self.cpu), Instant::now());
        self.in_flight.push_back(InFlight { ends, slot, loaded, _acquired: acquired, cpu, submitted, note });
    }
}
