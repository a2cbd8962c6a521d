//! Frames in flight: who records into what, and when it may be reused.

use std::{collections::VecDeque, sync::Arc};

use ash::vk::{self, PipelineStageFlags2 as Stages};

use super::{Device, Finished, Pipelines, PlannedFrame, Workspace, fault, owned::Owned, status::Doing};
use crate::{Error, Result, lock};

/// The CPU builds one frame while the GPU runs the other.
pub const FRAMES_IN_FLIGHT: usize = 2;

/// A command buffer with a pool of its own.
pub struct CommandBuffer {
    pool: Owned<vk::CommandPool>,
    raw: vk::CommandBuffer,
}

impl CommandBuffer {
    pub fn new(device: &Arc<Device>, name: &str) -> Result<Self> {
        let info = vk::CommandPoolCreateInfo::default().flags(vk::CommandPoolCreateFlags::TRANSIENT);
        // SAFETY: the device was made with this family.
        let pool = Owned::new(device, name, unsafe {
            device.raw.create_command_pool(&info.queue_family_index(device.adapter.queue_family), None)
        })?;
        let info = vk::CommandBufferAllocateInfo::default().command_pool(pool.raw).command_buffer_count(1);
        // SAFETY: the pool is not shared, and frees the buffer when it is destroyed.
        let raw = unsafe { device.raw.allocate_command_buffers(&info) }.doing("allocating a command buffer")?[0];
        device.name(raw, name);
        Ok(Self { pool, raw })
    }

    /// # Safety
    /// It must not be pending.
    unsafe fn record<T>(&mut self, commands: impl FnOnce(vk::CommandBuffer) -> Result<T>) -> Result<T> {
        let device = &self.pool.device.raw;
        let once = vk::CommandBufferBeginInfo::default().flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
        // SAFETY: the caller's promise, and `&mut self` gives sole use of the pool.
        unsafe {
            device.reset_command_pool(self.pool.raw, Default::default()).doing("resetting a command buffer")?;
            device.begin_command_buffer(self.raw, &once).doing("recording commands")?;
            let value = commands(self.raw)?;
            device.end_command_buffer(self.raw).doing("recording commands").map(|()| value)
        }
    }

    /// Records the frames one after another for the validation layer to see, leaving out the barrier `dropped` from
    /// frame `first` on.
    pub fn rehearse<'a>(
        &mut self,
        frames: impl IntoIterator<Item = &'a mut Workspace>,
        first: usize,
        dropped: Option<&str>,
    ) -> Result<()> {
        // SAFETY: only a `Queue` submits, and never a command buffer that it does not own, so this one never runs.
        unsafe {
            self.record(|raw| {
                for (index, frame) in frames.into_iter().enumerate() {
                    frame.encode([raw; 2], dropped.filter(|_| index >= first));
                }
                Ok(())
            })
        }
    }
}

/// The semaphores that tie a frame to a swapchain image.
#[cfg_attr(not(feature = "window"), allow(dead_code, reason = "only a window makes one"))]
pub struct Handoff {
    pub(super) acquired: Arc<Owned<vk::Semaphore>>,
    pub(super) drawn: vk::Semaphore,
}

struct InFlight<T> {
    number: u64,
    workspace: Workspace,
    /// A host brings its own.
    commands: Option<[CommandBuffer; 2]>,
    note: T,
}

/// The frames that the GPU may still be working on, oldest first, each with a note for whoever reads its results.
pub struct Queue<T> {
    device: Arc<Device>,
    /// Counts finished frames. On a host's device the host does.
    timeline: Option<Owned<vk::Semaphore>>,
    submitted: u64,
    in_flight: VecDeque<InFlight<T>>,
    idle: Vec<(Workspace, Option<[CommandBuffer; 2]>)>,
}

impl<T> Queue<T> {
    pub fn new(device: &Arc<Device>) -> Result<Self> {
        let timeline =
            (!device.is_hosted()).then(|| Owned::semaphore(device, "frame finished", vk::SemaphoreType::TIMELINE));
        Ok(Self {
            device: device.clone(),
            timeline: timeline.transpose()?,
            submitted: 0,
            in_flight: VecDeque::new(),
            idle: Vec::new(),
        })
    }

    fn timeline(&self) -> Result<vk::Semaphore> {
        let missing = || Error::input("Lutin submits nothing on a host's device; use `Renderer::record`");
        self.timeline.as_ref().map(|timeline| timeline.raw).ok_or_else(missing)
    }

    /// Waits until at most `keep` frames are in flight, and passes on the results of each that has finished.
    pub fn wait(&mut self, keep: usize, receive: impl FnMut(T, Finished<'_>)) -> Result<()> {
        let timeline = self.timeline()?;
        if self.in_flight.len() > keep {
            fault::at(fault::Point::Wait)
                .and_then(|()| self.wait_for(timeline, self.submitted - keep as u64))
                .doing("waiting for a frame")?;
        }
        // SAFETY: the semaphore is this device's.
        let finished = unsafe { self.device.raw.get_semaphore_counter_value(timeline) }.doing("waiting for a frame")?;
        // After a reset, some drivers report the greatest value instead of an error.
        let unfinished =
            self.submitted.checked_sub(finished).ok_or(vk::Result::ERROR_DEVICE_LOST).doing("waiting for a frame")?;
        // SAFETY: the semaphore says so.
        unsafe { self.retire(unfinished as usize, receive) }
    }

    fn wait_for(&self, timeline: vk::Semaphore, frame: u64) -> Result<(), vk::Result> {
        let (semaphores, values) = ([timeline], [frame]);
        // SAFETY: the semaphore is this device's, and that frame has been submitted.
        unsafe {
            self.device
                .raw
                .wait_semaphores(&vk::SemaphoreWaitInfo::default().semaphores(&semaphores).values(&values), u64::MAX)
        }
    }

    /// Passes on the results of all but the newest `keep` frames, and frees what they held.
    ///
    /// # Safety
    /// The GPU must have finished them.
    pub unsafe fn retire(&mut self, keep: usize, mut receive: impl FnMut(T, Finished<'_>)) -> Result<()> {
        while let Some(mut frame) = self.in_flight.pop_front_if(|frame| frame.number + keep as u64 <= self.submitted) {
            // SAFETY: the caller's promise.
            if let Some(finished) = unsafe { frame.workspace.finish()? } {
                receive(frame.note, finished);
            }
            self.idle.push((frame.workspace, frame.commands));
        }
        Ok(())
    }

    fn load(
        &mut self,
        planned: PlannedFrame,
        pipelines: &mut Pipelines,
    ) -> Result<(Workspace, Option<[CommandBuffer; 2]>)> {
        let (mut workspace, commands) =
            self.idle.pop().map_or_else(|| Workspace::new(&self.device).map(|new| (new, None)), Ok)?;
        workspace.load(planned, pipelines)?;
        Ok((workspace, commands))
    }

    fn enqueue(&mut self, workspace: Workspace, commands: Option<[CommandBuffer; 2]>, note: T) {
        self.submitted += 1;
        self.in_flight.push_back(InFlight { number: self.submitted, workspace, commands, note });
    }

    pub fn len(&self) -> usize {
        self.in_flight.len()
    }

    /// The note of the newest frame in flight.
    pub fn newest(&mut self) -> Option<&mut T> {
        self.in_flight.back_mut().map(|frame| &mut frame.note)
    }

    /// Records and submits a frame as two batches, so that only the second waits for a swapchain image.
    pub fn submit(
        &mut self,
        mut planned: PlannedFrame,
        pipelines: &mut Pipelines,
        handoff: Option<&Handoff>,
        note: T,
    ) -> Result<()> {
        let timeline = self.timeline()?;
        planned.frame.retained.extend(handoff.map(|handoff| handoff.acquired.clone() as _));
        let (mut workspace, commands) = self.load(planned, pipelines)?;
        let mut commands = match commands {
            Some(commands) => commands,
            None => [
                CommandBuffer::new(&self.device, "frame")?,
                CommandBuffer::new(&self.device, "frame, to the swapchain")?,
            ],
        };
        let [first, second] = &mut commands;
        // SAFETY: an idle frame's command buffers have finished. The workspace goes into `in_flight`, which keeps it
        // until the timeline passes its number.
        unsafe {
            first.record(|first| {
                second.record(|second| {
                    workspace.encode([first, second], None);
                    Ok(())
                })
            })?;
        }

        let at = |semaphore, stages| vk::SemaphoreSubmitInfo::default().semaphore(semaphore).stage_mask(stages);
        let waits = handoff.map(|handoff| at(handoff.acquired.raw, Stages::COLOR_ATTACHMENT_OUTPUT));
        let mut signals = vec![at(timeline, Stages::ALL_COMMANDS).value(self.submitted + 1)];
        signals.extend(handoff.map(|handoff| at(handoff.drawn, Stages::COLOR_ATTACHMENT_OUTPUT)));
        let [first, second] =
            commands.each_ref().map(|it| [vk::CommandBufferSubmitInfo::default().command_buffer(it.raw)]);
        let batches = [
            vk::SubmitInfo2::default().command_buffer_infos(&first),
            vk::SubmitInfo2::default()
                .command_buffer_infos(&second)
                .wait_semaphore_infos(waits.as_slice())
                .signal_semaphore_infos(&signals),
        ];
        // SAFETY: the command buffers are complete, and the acquire that signals the awaited semaphore was issued.
        let submit = |queue| unsafe { self.device.raw.queue_submit2(queue, &batches, vk::Fence::null()) };
        fault::at(fault::Point::Submit).and_then(|()| self.device.with_queue(submit)).doing("submitting a frame")?;
        self.enqueue(workspace, Some(commands), note);
        Ok(())
    }

    /// Records a frame into a host's command buffer.
    ///
    /// # Safety
    /// It must be recording, outside rendering, on this device. The host must run it before the next one, and it must
    /// have finished before it is retired or the queue is dropped.
    pub unsafe fn record(
        &mut self,
        planned: PlannedFrame,
        pipelines: &mut Pipelines,
        commands: vk::CommandBuffer,
        note: T,
    ) -> Result<()> {
        let (mut workspace, _) = self.load(planned, pipelines)?;
        // SAFETY: the caller's promise.
        unsafe { workspace.encode([commands; 2], None) };
        self.enqueue(workspace, None, note);
        Ok(())
    }
}

impl<T> Drop for Queue<T> {
    fn drop(&mut self) {
        // The timeline would do by the specification, but MoltenVK goes on using query pools after signalling it.
        // This fails only on a lost device, whose work counts as finished, and on a host's, which does its own waiting.
        // SAFETY: `with_queue` gives sole use of the queue.
        let _ = self.device.with_queue(|queue| unsafe { self.device.raw.queue_wait_idle(queue) });
    }
}

impl Device {
    /// Vulkan requires that one thread at a time uses a queue.
    pub(super) fn with_queue<T>(&self, work: impl FnOnce(vk::Queue) -> Result<T, vk::Result>) -> Result<T, vk::Result> {
        work(*lock(self.queue.as_ref().ok_or(vk::Result::ERROR_FEATURE_NOT_PRESENT)?))
    }
}
