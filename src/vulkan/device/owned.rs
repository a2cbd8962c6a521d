//! Vulkan objects that destroy themselves.

use std::sync::Arc;

use ash::vk;

use super::{logical::Device, result::Context};
use crate::error::Result;

pub trait Object: vk::Handle + Copy {
    /// # Safety
    /// It must belong to `device`, be out of use, and not be used again.
    unsafe fn destroy(self, device: &ash::Device);
}

macro_rules! objects {
    ($($type:ident => $destroy:ident),* $(,)?) => {$(
        impl Object for vk::$type {
            unsafe fn destroy(self, device: &ash::Device) {
                // SAFETY: the caller's promise.
                unsafe { device.$destroy(self, None) }
            }
        }
    )*};
}

objects! {
    Buffer => destroy_buffer,
    BufferView => destroy_buffer_view,
    CommandPool => destroy_command_pool,
    DescriptorPool => destroy_descriptor_pool,
    DescriptorSetLayout => destroy_descriptor_set_layout,
    Event => destroy_event,
    Image => destroy_image,
    ImageView => destroy_image_view,
    Pipeline => destroy_pipeline,
    PipelineCache => destroy_pipeline_cache,
    PipelineLayout => destroy_pipeline_layout,
    QueryPool => destroy_query_pool,
    Sampler => destroy_sampler,
    Semaphore => destroy_semaphore,
    ShaderModule => destroy_shader_module,
}

pub struct Owned<T: Object> {
    pub raw: T,
    pub device: Arc<Device>,
}

impl<T: Object> Owned<T> {
    /// Takes what a `vkCreate` call on `device` returned, and names it.
    pub fn new(device: &Arc<Device>, name: &str, created: Result<T, vk::Result>) -> Result<Self> {
        let raw = created.context(&format!("creating {name}"))?;
        device.name(raw, name);
        Ok(Self { raw, device: device.clone() })
    }
}

impl Owned<vk::Semaphore> {
    pub fn semaphore(device: &Arc<Device>, name: &str, kind: vk::SemaphoreType) -> Result<Self> {
        let mut kind = vk::SemaphoreTypeCreateInfo::default().semaphore_type(kind);
        // SAFETY: a valid description; timeline semaphores are enabled on every device that has a queue.
        Self::new(device, name, unsafe {
            device.raw.create_semaphore(&vk::SemaphoreCreateInfo::default().push_next(&mut kind), None)
        })
    }
}

impl<T: Object> Drop for Owned<T> {
    fn drop(&mut self) {
        // SAFETY: whatever submits work keeps the objects that it uses until the work has finished.
        unsafe { self.raw.destroy(&self.device.raw) }
    }
}
