//! Device memory that frees itself.

use std::sync::Arc;

use gpu_allocator::vulkan::Allocation;

use crate::vulkan::device::Device;

pub struct Memory {
    pub allocation: Allocation,
    pub device: Arc<Device>,
}

impl Drop for Memory {
    fn drop(&mut self) {
        self.device.free(std::mem::take(&mut self.allocation));
    }
}
