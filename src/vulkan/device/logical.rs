//! The logical device.

use std::{
    ffi::{CStr, CString},
    fmt,
    mem::ManuallyDrop,
    sync::{
        Arc, Mutex,
        atomic::{AtomicU64, Ordering},
    },
};

use ash::{ext, khr, vk};
use gpu_allocator::{
    AllocationError, AllocationSizes, MemoryLocation,
    vulkan::{Allocation, AllocationCreateDesc, AllocationScheme, Allocator, AllocatorCreateDesc},
};

use super::{
    fault,
    instance::{Instance, has_extension},
    physical::{self, DeviceInfo, PhysicalDevice, Requirements},
    result::Context,
    validation::ValidationLog,
};
use crate::{
    error::{Error, ErrorKind, Result},
    mutex::lock,
};

/// How to open a [`Gpu`](crate::Gpu).
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct GpuOptions {
    /// An index into [`Gpu::devices`](crate::Gpu::devices), or part of a name. By default a discrete GPU is preferred.
    pub device: Option<String>,
    /// Turns on core and synchronization validation, and fails if the layer is missing. It also checks the reads and
    /// writes that each command declares against its shaders.
    pub validate: bool,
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
}

impl HostDevice {
    /// With `debug_utils` off.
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

pub struct Device {
    pub(in crate::vulkan) raw: ash::Device,
    pub(in crate::vulkan) physical: PhysicalDevice,
    pub(in crate::vulkan) debug_utils: Option<ext::debug_utils::Device>,
    pub(in crate::vulkan) instance: Arc<Instance>,
    /// `None` on a host's device. The host submits to that device, and destroys it.
    queue: Option<Mutex<vk::Queue>>,
    allocator: ManuallyDrop<Mutex<Allocator>>,
    allocated: AtomicU64,
}

impl Device {
    /// Every device on this machine, unsuitable ones too.
    pub fn list(needs: Requirements) -> Result<Vec<DeviceInfo>> {
        let devices = PhysicalDevice::all(&Instance::new(false, &[])?, needs, |_, _| true)?;
        Ok(devices.into_iter().map(|physical| physical.info).collect())
    }

    /// Opens a device that presents to no window.
    pub fn headless(options: &GpuOptions, needs: Requirements) -> Result<Arc<Self>> {
        let instance = Arc::new(Instance::new(options.validate, &[])?);
        let candidates = PhysicalDevice::all(&instance, needs, |_, _| true)?;
        Self::open(instance, candidates, options, &[])
    }

    /// # Safety
    /// The handles must be valid and as [`HostDevice`] describes, and must outlive the result.
    pub unsafe fn from_host(host: &HostDevice, needs: Requirements) -> Result<Arc<Self>> {
        let instance = Arc::new(Instance::borrowed(host.instance.clone(), host.debug_utils));
        let mut physical =
            PhysicalDevice::new(&instance, host.physical_device, needs, |family| family == host.queue_family);
        physical::choose(&[&physical.info], None)?;
        if host.features.shader_storage_buffer_array_dynamic_indexing == 0 {
            return Err(Error::input("the host's device must enable shaderStorageBufferArrayDynamicIndexing"));
        }
        physical.info.geometry_shaders = host.features.geometry_shader != 0;
        physical.info.wireframe = host.features.fill_mode_non_solid != 0;
        physical.info.fragment_counts = host.features.occlusion_query_precise != 0;
        Self::new(instance, physical, host.device.clone(), None)
    }

    /// Opens the one of `candidates` that `options` asks for, with `extensions` enabled.
    pub(in crate::vulkan) fn open(
        instance: Arc<Instance>,
        mut candidates: Vec<PhysicalDevice>,
        options: &GpuOptions,
        extensions: &[&CStr],
    ) -> Result<Arc<Self>> {
        let infos: Vec<_> = candidates.iter().map(|physical| &physical.info).collect();
        let physical = candidates.swap_remove(physical::choose(&infos, options.device.as_deref())?);

        // SAFETY: a query on one of the instance's devices.
        let offered = unsafe { instance.raw.enumerate_device_extension_properties(physical.raw) }
            .context("listing extensions")?;
        let mut extensions: Vec<_> = extensions.iter().map(|name| name.as_ptr()).collect();
        // The specification requires this extension to be enabled wherever it is offered.
        if has_extension(&offered, khr::portability_subset::NAME) {
            extensions.push(khr::portability_subset::NAME.as_ptr());
        }
        // A device that offers this one requires it.
        extensions.extend(
            has_extension(&offered, khr::portability_subset::NAME).then_some(khr::portability_subset::NAME.as_ptr()),
        );

        let features = vk::PhysicalDeviceFeatures::default()
            .shader_storage_buffer_array_dynamic_indexing(true)
            .geometry_shader(physical.info.geometry_shaders)
            .fill_mode_non_solid(physical.info.wireframe)
            .occlusion_query_precise(physical.info.fragment_counts);
        let mut core_1_2 = vk::PhysicalDeviceVulkan12Features::default().timeline_semaphore(true);
        let mut core_1_3 = vk::PhysicalDeviceVulkan13Features::default().synchronization2(true).dynamic_rendering(true);
        let queues =
            [vk::DeviceQueueCreateInfo::default().queue_family_index(physical.queue_family).queue_priorities(&[1.0])];
        let info = vk::DeviceCreateInfo::default()
            .queue_create_infos(&queues)
            .enabled_extension_names(&extensions)
            .enabled_features(&features)
            .push_next(&mut core_1_2)
            .push_next(&mut core_1_3);
        // SAFETY: each feature was reported, or is required by Vulkan 1.3, which a suitable device has.
        let raw = unsafe { instance.raw.create_device(physical.raw, &info, None) }.context("opening the device")?;
        // SAFETY: the device was made with this queue.
        let queue = unsafe { raw.get_device_queue(physical.queue_family, 0) };
        Self::new(instance, physical, raw, Some(queue))
    }

    fn new(
        instance: Arc<Instance>,
        physical: PhysicalDevice,
        raw: ash::Device,
        queue: Option<vk::Queue>,
    ) -> Result<Arc<Self>> {
        let allocator = Allocator::new(&AllocatorCreateDesc {
            instance: instance.raw.clone(),
            device: raw.clone(),
            physical_device: physical.raw,
            debug_settings: Default::default(),
            buffer_device_address: false,
            allocation_sizes: AllocationSizes::new(32 << 20, 8 << 20),
        });
        let allocator = allocator.map_err(|error| {
            if queue.is_some() {
                // SAFETY: the device is ours, and nothing has been made from it.
                unsafe { raw.destroy_device(None) };
            }
            Error::new(ErrorKind::Driver, format!("the memory allocator failed to start: {error}"))
        })?;
        Ok(Arc::new(Self {
            debug_utils: instance.has_debug_utils.then(|| ext::debug_utils::Device::new(&instance.raw, &raw)),
            raw,
            physical,
            queue: queue.map(Mutex::new),
            instance,
            allocator: ManuallyDrop::new(Mutex::new(allocator)),
            allocated: AtomicU64::new(0),
        }))
    }

    pub fn info(&self) -> &DeviceInfo {
        &self.physical.info
    }

    pub fn limits(&self) -> &vk::PhysicalDeviceLimits {
        &self.physical.limits
    }

    pub fn validates(&self) -> bool {
        self.instance.validates()
    }

    pub fn is_hosted(&self) -> bool {
        self.queue.is_none()
    }

    pub fn validation_log(&self) -> ValidationLog {
        self.instance.log.clone()
    }

    /// The bytes of all the buffers and images that are alive.
    pub fn allocated_bytes(&self) -> u64 {
        self.allocated.load(Ordering::Relaxed)
    }

    pub fn max_allocation_bytes(&self) -> u64 {
        self.physical.max_allocation
    }

    /// A buffer that is bound to an array of descriptors is cut into pages of this size, one for each descriptor. It
    /// is the largest power of two that one descriptor can cover.
    pub fn page_bytes(&self) -> u64 {
        1 << self.limits().max_storage_buffer_range.ilog2()
    }

    /// Runs `work` with sole use of the queue, as Vulkan requires. It fails on a host's device.
    pub(in crate::vulkan) fn with_queue<T>(
        &self,
        work: impl FnOnce(vk::Queue) -> Result<T, vk::Result>,
    ) -> Result<T, vk::Result> {
        let queue = self.queue.as_ref().ok_or(vk::Result::ERROR_FEATURE_NOT_PRESENT)?;
        work(*lock(queue))
    }

    /// Names an object of this device for captures and validation messages.
    pub(in crate::vulkan) fn name(&self, object: impl vk::Handle, name: &str) {
        if let (Some(utils), Ok(name)) = (&self.debug_utils, CString::new(name)) {
            let info = vk::DebugUtilsObjectNameInfoEXT::default().object_handle(object).object_name(&name);
            // SAFETY: callers name an object that they have just made and not yet shared. A name is only an aid.
            let _ = unsafe { utils.set_debug_utils_object_name(&info) };
        }
    }

    pub(in crate::vulkan) fn allocate(
        &self,
        name: &str,
        requirements: vk::MemoryRequirements,
        location: MemoryLocation,
        linear: bool,
    ) -> Result<Allocation> {
        let activity = format!("allocating {} KiB for {name}", requirements.size.div_ceil(1024));
        fault::at(fault::Point::Allocate).context(&activity)?;
        let allocation_scheme = AllocationScheme::GpuAllocatorManaged;
        let request = AllocationCreateDesc { name, requirements, location, linear, allocation_scheme };
        let allocation = match lock(&self.allocator).allocate(&request) {
            Err(AllocationError::OutOfMemory) => Err(vk::Result::ERROR_OUT_OF_DEVICE_MEMORY).context(&activity),
            other => other.map_err(|error| Error::new(ErrorKind::Driver, format!("failed while {activity}: {error}"))),
        }?;
        self.allocated.fetch_add(allocation.size(), Ordering::Relaxed);
        Ok(allocation)
    }

    pub(in crate::vulkan) fn free(&self, allocation: Allocation) {
        self.allocated.fetch_sub(allocation.size(), Ordering::Relaxed);
        // It fails only for an allocation that is not its own.
        let _ = lock(&self.allocator).free(allocation);
    }
}

impl Drop for Device {
    fn drop(&mut self) {
        // SAFETY: every object of the device holds it, so all are gone. The allocator is not used again.
        unsafe {
            ManuallyDrop::drop(&mut self.allocator);
            if !self.is_hosted() {
                self.raw.destroy_device(None);
            }
        }
    }
}
