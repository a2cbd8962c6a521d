//! What a program says about the device that it wants, or already has.

use std::{fmt, path::PathBuf};

use ash::vk;

use super::queue::Interleaving;

/// How to open a [`Gpu`](crate::Gpu).
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct GpuOptions {
    /// An index into [`Gpu::devices`](crate::Gpu::devices), or part of a name, such as a model number. By default a
    /// discrete GPU is preferred.
    pub device: Option<String>,
    /// Turns on core and synchronization validation, and fails if the layer is missing. It also checks the reads and
    /// writes that each command declares against its shaders, and fills new memory with garbage.
    pub validate: bool,
    /// What to ask the driver about each shader that it compiles.
    pub shader_detail: ShaderDetail,
    /// A folder in which to keep compiled pipelines from one run to the next. They are written when the last user of
    /// the `Gpu` is dropped. A file that is damaged or from another driver is ignored, and so is a failure to write.
    pub pipeline_cache: Option<PathBuf>,
    /// For tests: offers a compute queue whose work really runs on the graphics queue.
    pub(crate) interleaving: Option<Interleaving>,
}

/// How much of each [`ShaderReport`](crate::ShaderReport) is filled in, on a device that has
/// [`shader_statistics`](crate::DeviceInfo::shader_statistics). It does not change the compiled code.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ShaderDetail {
    /// The name and stage.
    #[default]
    Names,
    /// Also the statistics.
    Statistics,
    /// Also the machine code. A driver may then compile every pipeline afresh.
    MachineCode,
}

/// A host renderer's Vulkan device, for [`Gpu::from_host`](crate::Gpu::from_host).
#[derive(Clone)]
#[non_exhaustive]
pub struct HostDevice {
    /// Made for Vulkan 1.3 or later.
    pub instance: ash::Instance,
    /// What `device` was made from.
    pub physical_device: vk::PhysicalDevice,
    /// Made with `synchronization2`, `dynamicRendering` and `shaderStorageBufferArrayDynamicIndexing`.
    pub device: ash::Device,
    /// The family of the queue that will run Lutin's commands. It must draw and compute.
    pub queue_family: u32,
    /// The Vulkan 1.0 features that `device` was made with. Lutin uses no others.
    pub features: vk::PhysicalDeviceFeatures,
    /// Whether `instance` has `VK_EXT_debug_utils`, so that Lutin may name its objects and label its passes.
    pub debug_utils: bool,
    /// As in [`GpuOptions::pipeline_cache`].
    pub pipeline_cache: Option<PathBuf>,
}

impl HostDevice {
    /// With `debug_utils` off, and no pipeline cache on disk.
    pub fn new(
        instance: &ash::Instance,
        physical_device: vk::PhysicalDevice,
        device: &ash::Device,
        queue_family: u32,
        features: vk::PhysicalDeviceFeatures,
    ) -> Self {
        Self {
            instance: instance.clone(),
            physical_device,
            device: device.clone(),
            queue_family,
            features,
            debug_utils: false,
            pipeline_cache: None,
        }
    }
}

impl fmt::Debug for HostDevice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("HostDevice")
            .field("device", &self.device.handle())
            .field("queue_family", &self.queue_family)
            .finish_non_exhaustive()
    }
}
