//! The logical device.

use std::{
    ffi::CString,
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
    DeviceInfo, ValidationLog,
    adapter::{self, Adapter, STORAGE_BINDINGS},
    fault,
    instance::{Instance, lists},
    status::Doing,
};
use crate::{Error, ErrorKind, Result, lock};

/// How to open a [`Gpu`].
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct GpuOptions {
    /// An index into [`Gpu::devices`], or part of a name. By default a discrete GPU is preferred.
    pub device: Option<String>,
    /// Turns on core and synchronization validation, and fails if the layer is missing.
    pub validate: bool,
}

/// A host renderer's Vulkan device, for [`Gpu::from_host`].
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

/// A Vulkan device. Clones share it.
#[derive(Clone)]
pub struct Gpu(pub(crate) Arc<Device>);

impl Gpu {
    /// Opens a device. No display is needed.
    pub fn new(options: &GpuOptions) -> Result<Self> {
        let instance = Arc::new(Instance::new(options.validate, &[])?);
        let adapters = Adapter::all(&instance, |_, _| true)?;
        Self::open(instance, adapters, options, false)
    }

    /// Every device on this machine, unsuitable ones too.
    pub fn devices() -> Result<Vec<DeviceInfo>> {
        Ok(Adapter::all(&Instance::new(false, &[])?, |_, _| true)?.into_iter().map(|adapter| adapter.info).collect())
    }

    /// Uses a host renderer's device. A [`Renderer`](crate::Renderer) on it submits nothing, and only
    /// [`record`](crate::Renderer::record)s.
    ///
    /// # Safety
    ///
    /// The handles must be valid and as [`HostDevice`] describes, and must outlive this `Gpu`, its clones and every
    /// renderer made from it.
    pub unsafe fn from_host(host: &HostDevice) -> Result<Self> {
        let instance = Arc::new(Instance::borrowed(host.instance.clone(), host.debug_utils));
        let mut adapter = Adapter::new(&instance, host.physical_device, |family| family == host.queue_family);
        adapter::choose(&[&adapter.info], None)?;
        if host.features.shader_storage_buffer_array_dynamic_indexing == 0 {
            return Err(Error::input("the host's device must enable shaderStorageBufferArrayDynamicIndexing"));
        }
        adapter.info.geometry_shaders = host.features.geometry_shader != 0;
        adapter.info.wireframe = host.features.fill_mode_non_solid != 0;
        adapter.info.fragment_counts = host.features.occlusion_query_precise != 0;
        Device::new(instance, adapter, host.device.clone(), None)
    }

    /// The device and its capabilities.
    pub fn info(&self) -> &DeviceInfo {
        &self.0.adapter.info
    }

    /// The bytes of all the buffers and images that Lutin now holds on the device.
    pub fn memory_bytes(&self) -> u64 {
        self.0.allocated.load(Ordering::Relaxed)
    }

    /// What the validation layer has reported. It stays empty without [`GpuOptions::validate`].
    pub fn validation(&self) -> ValidationLog {
        self.0.instance.log.clone()
    }

    pub(super) fn open(
        instance: Arc<Instance>,
        mut adapters: Vec<Adapter>,
        options: &GpuOptions,
        presents: bool,
    ) -> Result<Self> {
        let infos: Vec<_> = adapters.iter().map(|adapter| &adapter.info).collect();
        let adapter = adapters.swap_remove(adapter::choose(&infos, options.device.as_deref())?);

        // SAFETY: a query on one of the instance's devices.
        let offered =
            unsafe { instance.raw.enumerate_device_extension_properties(adapter.raw) }.doing("listing extensions")?;
        let mut extensions = Vec::new();
        extensions.extend(presents.then_some(khr::swapchain::NAME.as_ptr()));
        // A device that offers this one requires it.
        extensions
            .extend(lists(&offered, khr::portability_subset::NAME).then_some(khr::portability_subset::NAME.as_ptr()));

        let features = vk::PhysicalDeviceFeatures::default()
            .shader_storage_buffer_array_dynamic_indexing(true)
            .geometry_shader(adapter.info.geometry_shaders)
            .fill_mode_non_solid(adapter.info.wireframe)
            .occlusion_query_precise(adapter.info.fragment_counts);
        let mut core_1_2 = vk::PhysicalDeviceVulkan12Features::default().timeline_semaphore(true);
        let mut core_1_3 = vk::PhysicalDeviceVulkan13Features::default().synchronization2(true).dynamic_rendering(true);
        let queues =
            [vk::DeviceQueueCreateInfo::default().queue_family_index(adapter.queue_family).queue_priorities(&[1.0])];
        let info = vk::DeviceCreateInfo::default()
            .queue_create_infos(&queues)
            .enabled_extension_names(&extensions)
            .enabled_features(&features)
            .push_next(&mut core_1_2)
            .push_next(&mut core_1_3);
        // SAFETY: each feature was reported, or is required by Vulkan 1.3, which a suitable device has.
        let raw = unsafe { instance.raw.create_device(adapter.raw, &info, None) }.doing("opening the device")?;
        // SAFETY: the device was made with this queue.
        let queue = unsafe { raw.get_device_queue(adapter.queue_family, 0) };
        Device::new(instance, adapter, raw, Some(queue))
    }
}

impl fmt::Debug for Gpu {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Gpu").field("info", self.info()).finish_non_exhaustive()
    }
}

pub struct Device {
    pub(super) raw: ash::Device,
    pub(super) adapter: Adapter,
    /// `None` on a host's device, which is then not destroyed from here either.
    pub(super) queue: Option<Mutex<vk::Queue>>,
    pub(super) debug_utils: Option<ext::debug_utils::Device>,
    pub(super) instance: Arc<Instance>,
    /// Paged buffers are bound in windows of 2 to this power items of 32 bytes.
    pub(super) page_bits: u32,
    allocator: ManuallyDrop<Mutex<Allocator>>,
    allocated: AtomicU64,
}

impl Device {
    #[expect(clippy::new_ret_no_self, reason = "a device is only ever held through a Gpu")]
    fn new(instance: Arc<Instance>, adapter: Adapter, raw: ash::Device, queue: Option<vk::Queue>) -> Result<Gpu> {
        let allocator = Allocator::new(&AllocatorCreateDesc {
            instance: instance.raw.clone(),
            device: raw.clone(),
            physical_device: adapter.raw,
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
        Ok(Gpu(Arc::new(Self {
            debug_utils: instance.has_debug_utils.then(|| ext::debug_utils::Device::new(&instance.raw, &raw)),
            page_bits: (adapter.limits.max_storage_buffer_range / 32).ilog2(),
            raw,
            adapter,
            queue: queue.map(Mutex::new),
            instance,
            allocator: ManuallyDrop::new(Mutex::new(allocator)),
            allocated: AtomicU64::new(0),
        })))
    }

    pub fn info(&self) -> &DeviceInfo {
        &self.adapter.info
    }

    pub fn limits(&self) -> &vk::PhysicalDeviceLimits {
        &self.adapter.limits
    }

    pub fn validates(&self) -> bool {
        self.instance.validates()
    }

    pub fn is_hosted(&self) -> bool {
        self.queue.is_none()
    }

    /// The largest paged buffer. A shader binds at most two of them.
    pub fn max_paged_bytes(&self) -> u64 {
        let pages = 1 + (self.limits().max_per_stage_descriptor_storage_buffers - STORAGE_BINDINGS) / 2;
        (u64::from(pages) * (32 << self.page_bits)).min(self.adapter.max_allocation)
    }

    /// Names an object of this device for captures and validation messages.
    pub(super) fn name(&self, object: impl vk::Handle, name: &str) {
        if let (Some(utils), Ok(name)) = (&self.debug_utils, CString::new(name)) {
            let info = vk::DebugUtilsObjectNameInfoEXT::default().object_handle(object).object_name(&name);
            // SAFETY: callers name an object that they have just made and not yet shared. A name is only an aid.
            let _ = unsafe { utils.set_debug_utils_object_name(&info) };
        }
    }

    pub(super) fn allocate(
        &self,
        name: &str,
        requirements: vk::MemoryRequirements,
        location: MemoryLocation,
        linear: bool,
    ) -> Result<Allocation> {
        let doing = format!("allocating {} KiB for {name}", requirements.size.div_ceil(1024));
        fault::at(fault::Point::Allocate).doing(&doing)?;
        let allocation_scheme = AllocationScheme::GpuAllocatorManaged;
        let request = AllocationCreateDesc { name, requirements, location, linear, allocation_scheme };
        let allocation = match lock(&self.allocator).allocate(&request) {
            Err(AllocationError::OutOfMemory) => Err(vk::Result::ERROR_OUT_OF_DEVICE_MEMORY).doing(&doing),
            other => other.map_err(|error| Error::new(ErrorKind::Driver, format!("failed while {doing}: {error}"))),
        }?;
        self.allocated.fetch_add(allocation.size(), Ordering::Relaxed);
        Ok(allocation)
    }

    pub(super) fn free(&self, allocation: Allocation) {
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
