//! Submits command buffers to the queues, and waits for them. Each queue has a timeline semaphore that only it signals.

use std::sync::Arc;

use ash::vk;

use super::{interleaver::Interleaver, pieces::Piece};
use crate::{
    error::Result,
    vulkan::{
        barriers::{SWAPCHAIN_STAGES, TIMELINE_STAGES, TimelineValue},
        device::{Context, Device, Owned, PerQueue, Queue, fault},
    },
};

/// The objects that a piece is submitted with. The semaphores are null unless the frame has a swapchain image.
#[derive(Clone, Copy)]
pub struct Handles {
    pub commands: vk::CommandBuffer,
    pub image_acquired: vk::Semaphore,
    pub image_drawn: vk::Semaphore,
}

pub struct Queues {
    device: Arc<Device>,
    timelines: PerQueue<Owned<vk::Semaphore>>,
    /// `Some` if one real queue runs the work of both. Work is then held back until something waits for it.
    pub interleaver: Option<Interleaver<Handles>>,
}

impl Queues {
    pub fn new(device: &Arc<Device>) -> Result<Self> {
        let timeline = |queue| Owned::semaphore(device, &format!("{queue} timeline"), vk::SemaphoreType::TIMELINE);
        let interleaver = device.physical.interleaving.map(Interleaver::new);
        Ok(Self { device: device.clone(), timelines: PerQueue::try_from_fn(timeline)?, interleaver })
    }

    /// Submits pieces of one queue in one call.
    ///
    /// # Safety
    /// The command buffers must be complete and of that queue's family, and all that they use must last until
    /// [`wait`](Self::wait) shows them finished or `self` is dropped. Whatever they wait for must have been submitted.
    pub unsafe fn submit(&mut self, pieces: &[(Piece, Handles)]) -> Result<()> {
        fault::at(fault::Point::Submit).context("submitting a frame")?;
        let Some(interleaver) = &mut self.interleaver else {
            // SAFETY: the caller's promise.
            return unsafe { self.submit_now(pieces) };
        };
        pieces.iter().for_each(|(piece, handles)| interleaver.hold(piece.clone(), *handles));
        // Presenting needs the signal that it waits for to have been submitted.
        let presents = pieces.iter().any(|(piece, _)| piece.presents);
        self.let_go_until(|_| !presents)
    }

    fn let_go_until(&mut self, is_enough: impl Fn(PerQueue<TimelineValue>) -> bool) -> Result<()> {
        while let Some(piece) = self.interleaver.as_mut().filter(|it| !is_enough(it.signalled)).and_then(Iterator::next)
        {
            // SAFETY: as promised when the piece was held. The interleaver puts each signal before its wait.
            unsafe { self.submit_now(&[piece])? };
        }
        Ok(())
    }

    /// # Safety
    /// As for [`submit`](Self::submit).
    unsafe fn submit_now(&self, pieces: &[(Piece, Handles)]) -> Result<()> {
        let timeline = |queue: Queue, value: TimelineValue| {
            let info = vk::SemaphoreSubmitInfo::default().semaphore(self.timelines[queue].raw);
            info.stage_mask(TIMELINE_STAGES).value(value.0)
        };
        let binary = |semaphore| vk::SemaphoreSubmitInfo::default().semaphore(semaphore).stage_mask(SWAPCHAIN_STAGES);
        let mut parts = Vec::new();
        for (piece, handles) in pieces {
            let mut waits = Vec::from_iter(piece.waits_for_queue.map(|value| timeline(piece.queue.other(), value)));
            waits.extend(piece.waits_for_image.then(|| binary(handles.image_acquired)));
            // A batch signals even if nothing waits for that value. Mesa would otherwise merge it with the next one,
            // and it would then wait for whatever that one does.
            let mut signals = Vec::from_iter(piece.signals.map(|value| timeline(piece.queue, value)));
            signals.extend(piece.presents.then(|| binary(handles.image_drawn)));
            parts.push((waits, [vk::CommandBufferSubmitInfo::default().command_buffer(handles.commands)], signals));
        }
        let batches = parts.iter().map(|(waits, commands, signals)| {
            let batch = vk::SubmitInfo2::default().wait_semaphore_infos(waits).command_buffer_infos(commands);
            batch.signal_semaphore_infos(signals)
        });
        let batches: Vec<_> = batches.collect();
        // SAFETY: the caller's promise.
        let submit = |queue| unsafe { self.device.raw.queue_submit2(queue, &batches, vk::Fence::null()) };
        self.device.with_queue(pieces[0].0.queue, submit).context("submitting a frame")
    }

    /// Blocks until both timelines have reached `values`, which submitted batches must signal.
    pub fn wait(&mut self, values: PerQueue<TimelineValue>) -> Result<()> {
        self.let_go_until(|signalled| Queue::BOTH.iter().all(|&queue| signalled[queue] >= values[queue]))?;
        let (semaphores, values) = (Queue::BOTH.map(|it| self.timelines[it].raw), Queue::BOTH.map(|it| values[it].0));
        let info = vk::SemaphoreWaitInfo::default().semaphores(&semaphores).values(&values);
        // SAFETY: the semaphores are this device's.
        let wait = |()| unsafe { self.device.raw.wait_semaphores(&info, u64::MAX) };
        fault::at(fault::Point::Wait).and_then(wait).context("waiting for a frame")
    }

    /// How far the timelines are now. They are `known` to be so far at least, and no batch signals past `submitted`.
    pub fn reached(
        &self,
        known: PerQueue<TimelineValue>,
        submitted: PerQueue<TimelineValue>,
    ) -> Result<PerQueue<TimelineValue>> {
        let get_value = self.device.raw.fp_v1_2().get_semaphore_counter_value;
        PerQueue::try_from_fn(|queue| {
            // RADV with no card succeeds here without writing, so the value starts as what is known.
            let mut value = known[queue];
            // SAFETY: the semaphore is this device's.
            unsafe { get_value(self.device.raw.handle(), self.timelines[queue].raw, &mut value.0) }.result()?;
            // After a GPU reset, some drivers report the largest possible value instead of an error.
            if value > submitted[queue] { Err(vk::Result::ERROR_DEVICE_LOST) } else { Ok(value) }
        })
        .context("waiting for a frame")
    }
}

impl Drop for Queues {
    fn drop(&mut self) {
        // By the specification, waiting for the timelines is enough, but MoltenVK uses query pools after signalling.
        // The calls fail on a lost device, whose work counts as finished. Pieces that are still held never run.
        for queue in Queue::BOTH {
            // SAFETY: `with_queue` gives sole use of the queue.
            let _ = self.device.with_queue(queue, |queue| unsafe { self.device.raw.queue_wait_idle(queue) });
        }
    }
}
