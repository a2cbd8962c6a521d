//! A device, and what every world and view on it shares.

use std::{fmt, path::Path, sync::Arc};

use crate::{
    error::Result,
    shaders::REQUIREMENTS,
    vulkan::{Device, DeviceInfo, GpuOptions, HostDevice, PipelineCache, Shelves, ValidationLog},
};

/// A Vulkan device. Clones share it.
///
/// Worlds and views on one `Gpu` share their pipelines, so only the first to need one compiles it. A pipeline is
/// dropped when none of them has needed it for a minute and a thousand frames.
// Buffers and images are shared only within a world. Each has a history that its barriers are planned from, which would
// be wrong if two worlds submitted in another order than they planned.
#[derive(Clone)]
pub struct Gpu {
    pub(crate) device: Arc<Device>,
    pub(crate) pipelines: Arc<PipelineCache>,
    /// For the counters that every frame reads back.
    pub(crate) shelves: Arc<Shelves>,
}

impl Gpu {
    /// Opens a device. No display is needed.
    pub fn new(options: &GpuOptions) -> Result<Self> {
        Ok(Self::on(Device::headless(options, REQUIREMENTS)?, options.pipeline_cache.as_deref()))
    }

    /// Every device on this machine, unsuitable ones too.
    pub fn devices() -> Result<Vec<DeviceInfo>> {
        Device::list(REQUIREMENTS)
    }

    /// Uses a host renderer's device. Lutin submits nothing to it, and a view only
    /// [`record`](crate::View::record)s.
    ///
    /// # Safety
    ///
    /// The handles must be valid and as [`HostDevice`] describes, and must outlive this `Gpu`, its clones and all
    /// that is made from it.
    #[allow(unsafe_code, reason = "a host's handles cannot be checked")]
    pub unsafe fn from_host(host: &HostDevice) -> Result<Self> {
        // SAFETY: the caller's promise.
        let device = unsafe { Device::from_host(host, REQUIREMENTS)? };
        Ok(Self::on(device, host.pipeline_cache.as_deref()))
    }

    /// The device and its capabilities.
    pub fn info(&self) -> &DeviceInfo {
        self.device.info()
    }

    /// The bytes of all the buffers and images that Lutin now holds on the device.
    pub fn memory_bytes(&self) -> u64 {
        self.device.allocated_bytes()
    }

    /// What the validation layer has reported. It stays empty without [`GpuOptions::validate`].
    pub fn validation(&self) -> ValidationLog {
        self.device.validation_log()
    }

    pub(crate) fn on(device: Arc<Device>, pipeline_cache: Option<&Path>) -> Self {
        Self { pipelines: Arc::new(PipelineCache::new(&device, pipeline_cache)), shelves: Arc::default(), device }
    }
}

impl fmt::Debug for Gpu {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Gpu").field("info", self.info()).finish_non_exhaustive()
    }
}
