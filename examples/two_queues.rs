//! `minimal.rs` on two queues, in raw Vulkan: `cargo run --example two_queues -- [PICTURE.png] [--validate]`.
//!
//! A compute queue takes steps while the graphics queue draws. A buffer belongs to one queue family at a time, and each
//! step needs two, so a third is there for the draw. They take turns in this cycle:
//!
//! ```text
//! compute    | step A -> B, release A | step B -> C, release B | step C -> A, release C |
//!                                     v                       ^ v
//! graphics                            | acquire A, draw A      | acquire B, draw B      |
//! ```
//!
//! Each queue has a timeline semaphore, which counts its finished steps or draws. The picture is that of `minimal.rs`.

#![allow(unsafe_code, reason = "this example calls Vulkan directly")]

#[allow(dead_code, reason = "its own frame is not used here")]
mod minimal;

use std::{path::Path, process::ExitCode};

use ash::Device;
use ash::vk::{self, AccessFlags2 as Access, CommandBuffer, PipelineStageFlags2 as Stage};
use minimal::{FRAMES, Gpu, Result, Scene};

const BUFFERS: u32 = 3;

/// A queue, with all that submitting to it takes.
struct Queue {
    handle: vk::Queue,
    family: u32,
    pool: vk::CommandPool,
    /// Only this queue signals it.
    timeline: vk::Semaphore,
}

/// A family that can compute but not draw is one that the hardware runs beside the graphics queue.
fn find_compute_family(families: &[vk::QueueFamilyProperties]) -> Option<u32> {
    let wanted =
        |flags: vk::QueueFlags| flags.contains(vk::QueueFlags::COMPUTE) && !flags.contains(vk::QueueFlags::GRAPHICS);
    (0..).zip(families).find(|(_, family)| wanted(family.queue_flags)).map(|(index, _)| index)
}

impl Queue {
    /// # Safety
    /// `gpu` must have a queue of `family`.
    unsafe fn new(gpu: &mut Gpu, family: u32) -> Result<Self> {
        let device = gpu.device.clone();
        let pool = vk::CommandPoolCreateInfo::default().queue_family_index(family);
        let mut kind = vk::SemaphoreTypeCreateInfo::default().semaphore_type(vk::SemaphoreType::TIMELINE);
        let timeline = vk::SemaphoreCreateInfo::default().push_next(&mut kind);
        // SAFETY: the caller vouches for the family, timeline semaphores are enabled, and both objects are new.
        unsafe {
            let pool = gpu.own(device.create_command_pool(&pool, None)?, Device::destroy_command_pool);
            let timeline = gpu.own(device.create_semaphore(&timeline, None)?, Device::destroy_semaphore);
            Ok(Self { handle: device.get_device_queue(family, 0), family, pool, timeline })
        }
    }

    /// That its timeline has reached `value`, or is to be set to it.
    ///
    /// A release has no destination stage and an acquire no source stage. Only `ALL_COMMANDS` includes them.
    fn at(&self, value: u32) -> vk::SemaphoreSubmitInfo<'static> {
        vk::SemaphoreSubmitInfo::default().semaphore(self.timeline).value(value.into()).stage_mask(Stage::ALL_COMMANDS)
    }

    /// Submits what `record` records, to run after `wait` and then signal `value`.
    ///
    /// # Safety
    /// The commands must be valid for this queue, `value` must be its highest so far, and `wait` must be for a signal
    /// that has been submitted.
    unsafe fn submit(
        &self,
        device: &Device,
        wait: vk::SemaphoreSubmitInfo,
        value: u32,
        record: impl FnOnce(CommandBuffer),
    ) -> Result {
        let info = vk::CommandBufferAllocateInfo::default().command_pool(self.pool).command_buffer_count(1);
        // SAFETY: the caller's promise. The command buffer is new, and lasts as long as its pool.
        unsafe {
            let commands = device.allocate_command_buffers(&info)?[0];
            device.begin_command_buffer(commands, &vk::CommandBufferBeginInfo::default())?;
            record(commands);
            device.end_command_buffer(commands)?;
            let commands = [vk::CommandBufferSubmitInfo::default().command_buffer(commands)];
            let (wait, signal) = ([wait], [self.at(value)]);
            let batch = vk::SubmitInfo2::default().wait_semaphore_infos(&wait).command_buffer_infos(&commands);
            Ok(device.queue_submit2(self.handle, &[batch.signal_semaphore_infos(&signal)], vk::Fence::null())?)
        }
    }
}

/// Takes step `number`, which counts from 1, and then draws the buffer that it read.
///
/// # Safety
/// The queues and `scene` must be `gpu`'s, and the steps must come in order.
unsafe fn submit_frame(gpu: &Gpu, scene: &Scene, [compute, graphics]: &[Queue; 2], number: u32) -> Result {
    let [old, new] = [number - 1, number].map(|count| (count % BUFFERS) as usize);
    let written = (Stage::COMPUTE_SHADER, Access::SHADER_STORAGE_WRITE);

    // The two halves of an ownership transfer name the same buffer, range and families. The release has only a source,
    // and the acquire only a destination.
    let transfer = vk::BufferMemoryBarrier2::default().buffer(scene.particles[old]).size(vk::WHOLE_SIZE);
    let transfer = transfer.src_queue_family_index(compute.family).dst_queue_family_index(graphics.family);
    let release = [transfer.src_stage_mask(written.0).src_access_mask(written.1)];
    let acquire = [transfer.dst_stage_mask(Stage::VERTEX_SHADER).dst_access_mask(Access::SHADER_STORAGE_READ)];
    let [release, acquire] =
        [&release, &acquire].map(|half| vk::DependencyInfo::default().buffer_memory_barriers(half));

    // SAFETY: the caller's promise. The barriers and the two timelines order every conflicting access.
    unsafe {
        // Write after read, across queues: the buffer that this step overwrites was drawn two frames ago. It comes back
        // with no transfer. That leaves its contents undefined, which does no harm, since the step writes all of it.
        let drawn = graphics.at(number.saturating_sub(2));
        compute.submit(&gpu.device, drawn, number, |commands| {
            // Read after write, on this queue: the last step's particles must be visible to this one.
            let read = (Stage::COMPUTE_SHADER, Access::SHADER_STORAGE_READ);
            minimal::buffer_barrier(gpu, commands, scene.particles[old], [written, read]);
            minimal::record_step(gpu, scene, commands, number - 1, [old, new]);
            // No later step needs the old buffer, so the graphics queue can have it.
            gpu.device.cmd_pipeline_barrier2(commands, &release);
        })?;

        // Read after write, across queues: the acquire must come after the release.
        graphics.submit(&gpu.device, compute.at(number), number, |commands| {
            gpu.device.cmd_pipeline_barrier2(commands, &acquire);
            // What the first step read had never been written.
            if number > 1 {
                minimal::record_draw(gpu, scene, commands, old);
            }
            if number == FRAMES + 1 {
                minimal::record_readback(gpu, scene, commands);
            }
        })
    }
}

fn run(path: &Path, validate: bool) -> Result {
    let mut gpu = Gpu::new(validate, find_compute_family)?;
    let scene = minimal::create_scene(&mut gpu, BUFFERS)?;
    // With two equal families a barrier transfers nothing, and the semaphores alone keep the same order.
    let families = [gpu.second_family.unwrap_or(gpu.family), gpu.family];
    match gpu.second_family {
        Some(family) => println!("stepping on queue family {family}, and drawing on family {}", gpu.family),
        None => println!("this device has no second queue family that can compute, so one queue does both jobs"),
    }
    // SAFETY: the device has a queue of each family, the steps come in order, and the picture is read once all is idle.
    unsafe {
        let queues = [Queue::new(&mut gpu, families[0])?, Queue::new(&mut gpu, families[1])?];
        // A step's result is drawn one frame later, so it takes one more frame to show the last.
        (1..=FRAMES + 1).try_for_each(|number| submit_frame(&gpu, &scene, &queues, number))?;
        gpu.device.device_wait_idle()?;
        minimal::save_picture(&gpu, &scene, path)
    }
}

fn main() -> ExitCode {
    minimal::run_with_arguments("two_queues", run)
}
