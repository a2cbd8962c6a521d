//! Fills new memory with garbage. Software drivers hand out zeros, and GPUs often do, but nothing promises them. So
//! under validation, no result can come to rely on them.

use std::sync::Arc;

use ash::vk;
use gpu_allocator::vulkan::Allocation;

use crate::{
    error::Result,
    vulkan::device::{Context, Device, Owned, Queue},
};

/// As a float or as two half floats it is NaN, and as an index it is far out of range.
pub const GARBAGE: u32 = 0xfff5_7fa5;

pub fn fill_by_host(memory: &mut [u8]) {
    memory.as_chunks_mut().0.fill(GARBAGE.to_ne_bytes());
}

/// A buffer through which the device can fill the memory of another resource, which the host may be unable to map.
pub struct Filler {
    buffer: Owned<vk::Buffer>,
    /// What the memory must meet to serve both.
    pub requirements: vk::MemoryRequirements,
}

impl Filler {
    /// For a buffer, which is `linear`, or an image. `None` if no type of memory can hold both that and a buffer.
    pub fn new(device: &Arc<Device>, requirements: vk::MemoryRequirements, linear: bool) -> Result<Option<Self>> {
        let size = requirements.size.min(device.limits().buffer_bytes);
        let info = vk::BufferCreateInfo::default().size(size).usage(vk::BufferUsageFlags::TRANSFER_DST);
        // SAFETY: a valid description, with a size above zero and within the limit.
        let buffer = Owned::new(device, "garbage", unsafe { device.raw.create_buffer(&info, None) })?;
        // SAFETY: the buffer is this device's.
        let own = unsafe { device.raw.get_buffer_memory_requirements(buffer.raw) };
        // Writing a buffer may spoil an image that lies within this distance of it.
        let granularity = if linear { 1 } else { device.physical.properties.limits.buffer_image_granularity };
        let requirements = vk::MemoryRequirements {
            size: requirements.size.max(own.size).next_multiple_of(granularity),
            alignment: requirements.alignment.max(own.alignment).max(granularity),
            memory_type_bits: requirements.memory_type_bits & own.memory_type_bits,
        };
        Ok((requirements.memory_type_bits != 0).then_some(Self { buffer, requirements }))
    }

    /// Fills `allocation`, and waits until that is done. It is a submission of its own, so frames' plans do not change.
    ///
    /// # Safety
    /// The allocation must be of the same device, which is not a host's. It must meet `requirements`, and be unused.
    pub unsafe fn fill(self, allocation: &Allocation) -> Result<()> {
        let (device, raw) = (&self.buffer.device, &self.buffer.device.raw);
        let info = vk::CommandPoolCreateInfo::default().queue_family_index(device.physical.graphics_family.index);
        // SAFETY: the device was made with this family.
        let pool = Owned::new(device, "garbage", unsafe { raw.create_command_pool(&info, None) })?;
        // The next user of the memory is another resource, on any queue, so the barrier can name nothing narrower.
        let filled = [vk::MemoryBarrier2::default()
            .src_stage_mask(vk::PipelineStageFlags2::ALL_TRANSFER)
            .src_access_mask(vk::AccessFlags2::TRANSFER_WRITE)
            .dst_stage_mask(vk::PipelineStageFlags2::ALL_COMMANDS | vk::PipelineStageFlags2::HOST)
            .dst_access_mask(vk::AccessFlags2::MEMORY_READ | vk::AccessFlags2::MEMORY_WRITE)];
        let info = vk::CommandBufferAllocateInfo::default().command_pool(pool.raw).command_buffer_count(1);
        // SAFETY: the caller's promise. The pool is not shared, and it and the buffer outlive the wait.
        let run = |queue| unsafe {
            raw.bind_buffer_memory(self.buffer.raw, allocation.memory(), allocation.offset())?;
            let commands = raw.allocate_command_buffers(&info)?;
            raw.begin_command_buffer(commands[0], &Default::default())?;
            raw.cmd_fill_buffer(commands[0], self.buffer.raw, 0, vk::WHOLE_SIZE, GARBAGE);
            raw.cmd_pipeline_barrier2(commands[0], &vk::DependencyInfo::default().memory_barriers(&filled));
            raw.end_command_buffer(commands[0])?;
            raw.queue_submit(queue, &[vk::SubmitInfo::default().command_buffers(&commands)], vk::Fence::null())?;
            raw.queue_wait_idle(queue)
        };
        device.with_queue(Queue::Graphics, run).context("filling new memory")
    }
}
