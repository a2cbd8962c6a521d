//! The limits of a device that Lutin can reach. It stays within Vulkan's minimum for every other limit.

use ash::vk;

/// Where Vulkan has several limits on one thing, each field is the lowest of them.
#[derive(Debug, Clone, Copy)]
pub struct Limits {
    /// The storage buffers that one pipeline can bind.
    pub storage_buffers: u32,
    /// The invocations in a workgroup that has one dimension.
    pub workgroup_size: u32,
    /// The bytes that one descriptor can cover.
    pub storage_buffer_range: u64,
    /// A buffer that is bound to an array of descriptors is cut into pages of this size, one for each descriptor. It
    /// is the largest power of two that one descriptor can cover.
    pub page_bytes: u64,
    pub uniform_buffer_range: u64,
    /// The bytes of one buffer.
    pub buffer_bytes: u64,
    /// The width or height of a texture, and of an image that is drawn to.
    pub texture_side: u32,
    pub attachment_side: u32,
    pub image_layers: u32,
}

impl Limits {
    pub(super) fn new(
        core_1_0: &vk::PhysicalDeviceLimits,
        core_1_1: &vk::PhysicalDeviceVulkan11Properties,
        core_1_3: &vk::PhysicalDeviceVulkan13Properties,
    ) -> Self {
        let [viewport_width, viewport_height] = core_1_0.max_viewport_dimensions;
        let framebuffer_side = core_1_0.max_framebuffer_width.min(core_1_0.max_framebuffer_height);
        Self {
            storage_buffers: (core_1_0.max_per_stage_descriptor_storage_buffers)
                .min(core_1_0.max_descriptor_set_storage_buffers),
            workgroup_size: core_1_0.max_compute_work_group_invocations.min(core_1_0.max_compute_work_group_size[0]),
            storage_buffer_range: core_1_0.max_storage_buffer_range.into(),
            page_bytes: 1 << core_1_0.max_storage_buffer_range.max(1).ilog2(),
            uniform_buffer_range: core_1_0.max_uniform_buffer_range.into(),
            buffer_bytes: core_1_3.max_buffer_size.min(core_1_1.max_memory_allocation_size),
            texture_side: core_1_0.max_image_dimension2_d,
            attachment_side: (core_1_0.max_image_dimension2_d)
                .min(framebuffer_side)
                .min(viewport_width.min(viewport_height)),
            image_layers: core_1_0.max_image_array_layers,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_buffer_is_bounded_by_its_own_limit_and_by_that_on_allocations() {
        let buffer_bytes = |buffer, allocation| {
            let core_1_1 = vk::PhysicalDeviceVulkan11Properties::default().max_memory_allocation_size(allocation);
            let core_1_3 = vk::PhysicalDeviceVulkan13Properties::default().max_buffer_size(buffer);
            Limits::new(&Default::default(), &core_1_1, &core_1_3).buffer_bytes
        };
        assert_eq!([buffer_bytes(1 << 30, 1 << 32), buffer_bytes(1 << 32, 1 << 31)], [1 << 30, 1 << 31]);
    }
}
