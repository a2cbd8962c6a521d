//! Records a run of frames for the validation layer to judge. They are never submitted.
//!
//! Without a submission, the layer sees only within one command buffer. So the batches of both queues go into one, with
//! an event in place of each signal on a timeline. The compute queue's batches come as early as they may. A barrier
//! there also orders the other queue's work, which on a real device it would not. That can hide a hazard from the
//! layer, but cannot make one up.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use ash::vk::{self, AccessFlags2 as Access};

use super::{
    command_buffer::CommandBuffer,
    frame_slot::FrameSlot,
    interleaver::Interleaver,
    pieces::{Piece, PieceSize},
    recording::FrameObjects,
};
use crate::{
    error::Result,
    vulkan::{
        barriers::{Families, Semaphore, TIMELINE_STAGES, TimelineValue},
        device::{Device, Interleaving, Owned, Queue},
        graph::PlannedFrame,
        pipelines::PipelineCache,
    },
};

pub struct DryRun {
    device: Arc<Device>,
    commands: CommandBuffer,
    frames: Vec<(FrameSlot, FrameObjects)>,
    /// Each batch with the index of its frame, in the order of recording.
    batches: Vec<(Piece, usize)>,
    /// For each signal that the other queue waits for.
    events: HashMap<(Queue, TimelineValue), Owned<vk::Event>>,
    /// How often the frames have been recorded.
    #[cfg(test)]
    pub recordings: usize,
}

impl DryRun {
    /// The frames must be in the order that they were planned.
    pub fn new(device: &Arc<Device>, pipelines: &PipelineCache, planned: Vec<PlannedFrame>) -> Result<Self> {
        let (mut order, mut events) = (Interleaver::new(Interleaving::Favouring(Queue::Compute)), HashMap::new());
        let mut frames = Vec::new();
        for (index, frame) in planned.into_iter().enumerate() {
            let mut slot = FrameSlot::new(device)?;
            // SAFETY: the slot is new.
            let loaded = unsafe { slot.load_new(frame, None, pipelines, PieceSize::Batch)? };
            for piece in slot.current().0.pieces.clone() {
                if let Some(value) = piece.waits_for_queue {
                    let info = vk::EventCreateInfo::default().flags(vk::EventCreateFlags::DEVICE_ONLY);
                    // SAFETY: a valid description, given `synchronization2`.
                    let event = Owned::new(device, "timeline value", unsafe { device.raw.create_event(&info, None) })?;
                    events.insert((piece.queue.other(), value), event);
                }
                order.hold(piece, index);
            }
            frames.push((slot, loaded.objects));
        }
        let commands = CommandBuffer::new(device, Queue::Graphics, "dry run")?;
        Ok(Self {
            device: device.clone(),
            commands,
            frames,
            batches: order.collect(),
            events,
            #[cfg(test)]
            recordings: 0,
        })
    }

    /// Records the frames, without the barriers and semaphores `dropped` from frame `first` on. It stops as soon as
    /// `has_seen_enough`.
    pub fn record(&mut self, dropped: &HashSet<&str>, first: usize, has_seen_enough: impl Fn() -> bool) -> Result<()> {
        #[cfg(test)]
        {
            self.recordings += 1;
        }
        let everything = [vk::MemoryBarrier2::default()
            .src_stage_mask(TIMELINE_STAGES)
            .src_access_mask(Access::MEMORY_WRITE)
            .dst_stage_mask(TIMELINE_STAGES)
            .dst_access_mask(Access::MEMORY_READ | Access::MEMORY_WRITE)];
        let dependency = [vk::DependencyInfo::default().memory_barriers(&everything)];
        let event = |queue, value: Option<_>| self.events.get(&(queue, value?)).map(|event| event.raw);
        let (device, commands) = (&self.device.raw, self.commands.raw);

        // SAFETY: only `Queues` submits, and only what `FramesInFlight` gives it, so this command buffer never runs.
        // Batches begin and end outside rendering, and `self` keeps all that they use.
        unsafe {
            self.commands.begin()?;
            for (batch, frame) in self.batches.iter().take_while(|_| !has_seen_enough()) {
                let dropped = (*frame >= first).then_some(dropped);
                if let Some(event) = event(batch.queue.other(), batch.waits_for_queue)
                    && !dropped.is_some_and(|ids| ids.contains(Semaphore::between_queues(batch.queue).id))
                {
                    device.cmd_wait_events2(commands, &[event], &dependency);
                }
                let (slot, objects) = &mut self.frames[*frame];
                let (recording, resources) = slot.current();
                recording.record_piece(batch, objects, resources, commands, Families::IGNORED, dropped);
                if let Some(event) = event(batch.queue, batch.signals) {
                    device.cmd_set_event2(commands, event, &dependency[0]);
                }
            }
            self.commands.end()
        }
    }
}
