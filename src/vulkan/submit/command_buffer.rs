//! A command buffer with a pool of its own.

use std::sync::Arc;

use ash::vk;

use crate::{
    error::Result,
    vulkan::device::{Context, Device, Owned, Queue},
};

pub struct CommandBuffer {
    pool: Owned<vk::CommandPool>,
    pub(super) raw: vk::CommandBuffer,
}

impl CommandBuffer {
    /// It can be submitted only to `queue`, which the device must have.
    pub fn new(device: &Arc<Device>, queue: Queue, name: &str) -> Result<Self> {
        let family = device.physical.family(queue).expect("frames use only the queues that the device has");
        let info = vk::CommandPoolCreateInfo::default().queue_family_index(family.index);
        // SAFETY: the device was made with this family.
        let pool = Owned::new(device, name, unsafe { device.raw.create_command_pool(&info, None) })?;
        let info = vk::CommandBufferAllocateInfo::default().command_pool(pool.raw).command_buffer_count(1);
        // SAFETY: the pool is not shared, and frees the buffer when it is destroyed.
        let raw = unsafe { device.raw.allocate_command_buffers(&info) }.context("allocating a command buffer")?[0];
        device.name(raw, name);
        Ok(Self { pool, raw })
    }

    /// Resets the command buffer and begins recording. It can then be submitted any number of times, one after another.
    ///
    /// # Safety
    /// It must not be pending.
    pub(super) unsafe fn begin(&mut self) -> Result<()> {
        let device = &self.pool.device.raw;
        // SAFETY: the caller's promise, and `&mut self` gives sole use of the pool.
        unsafe {
            device.reset_command_pool(self.pool.raw, Default::default()).context("resetting a command buffer")?;
            device.begin_command_buffer(self.raw, &Default::default()).context("recording commands")
        }
    }

    /// # Safety
    /// It must be recording, outside rendering.
    pub(super) unsafe fn end(&mut self) -> Result<()> {
        // SAFETY: the caller's promise, and `&mut self` gives sole use of the pool.
        unsafe { self.pool.device.raw.end_command_buffer(self.raw) }.context("recording commands")
    }
}
