//! The logical device.

use std::{
    ffi::{CStr, CString},
    mem::ManuallyDrop,
    sync::{Arc, Mutex},
};

use ash::{ext, khr, vk};
use gpu_allocator::{
    AllocationError, AllocationSizes, MemoryLocation,
    vulkan::{Allocation, AllocationCreateDesc, AllocationScheme, Allocator, AllocatorCreateDesc},
};

use super::{
    fault,
    instance::{Instance, has_extension, loader},
    ledger::{Ledger, LedgerEntry},
    limits::Limits,
    options::{GpuOptions, HostDevice, ShaderDetail},
    physical::{self, DeviceInfo, PhysicalDevice, Requirements},
    queue::{PerQueue, Queue},
    quirks::KernelShape,
    result::Context,
    validation::ValidationLog,
};
use crate::{
    error::{Error, ErrorKind, Result},
    mutex::lock,
    vulkan::account::Account,
};

pub struct Device {
    pub(in crate::vulkan) raw: ash::Device,
    pub(in crate::vulkan) physical: PhysicalDevice,
    pub(in crate::vulkan) debug_utils: Option<ext::debug_utils::Device>,
    /// `Some` if mesh shaders are enabled.
    pub(in crate::vulkan) mesh_shader: Option<ext::mesh_shader::Device>,
    /// `Some` if the CPU can read the clock that timestamps come from.
    pub(in crate::vulkan) calibrated_timestamps: Option<ext::calibrated_timestamps::Device>,
    pub(in crate::vulkan) instance: Arc<Instance>,
    /// Anything above `Names` means that `VK_KHR_pipeline_executable_properties` is enabled.
    pub(in crate::vulkan) shader_detail: ShaderDetail,
    /// `None` on a host's device. The host submits to that device, and destroys it. With no second family, both are the
    /// same queue.
    queues: Option<PerQueue<Arc<Mutex<vk::Queue>>>>,
    allocator: ManuallyDrop<Mutex<Allocator>>,
    ledger: Mutex<Ledger>,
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
        physical.info.pipeline_statistics = host.features.pipeline_statistics_query != 0;
        (physical.info.shader_statistics, physical.info.mesh_shaders) = (false, false);
        (physical.info.compute_queue, physical.compute_family) = (false, None);
        physical.indirect_first_instance = host.features.draw_indirect_first_instance != 0;
        Self::new(instance, physical, host.device.clone(), None, ShaderDetail::Names).map(Arc::new)
    }

    /// Opens the one of `candidates` that `options` asks for, with `extensions` enabled.
    pub(in crate::vulkan) fn open(
        instance: Arc<Instance>,
        mut candidates: Vec<PhysicalDevice>,
        options: &GpuOptions,
        extensions: &[&CStr],
    ) -> Result<Arc<Self>> {
        let infos: Vec<_> = candidates.iter().map(|physical| &physical.info).collect();
        let mut physical = candidates.swap_remove(physical::choose(&infos, options.device.as_deref())?);
        physical.interleaving = options.interleaving.or_else(fault::interleaving);
        if physical.interleaving.is_some() {
            (physical.info.compute_queue, physical.compute_family) = (true, Some(physical.graphics_family));
        }

        let mut extensions: Vec<_> = extensions.iter().map(|name| name.as_ptr()).collect();
        // The specification requires this extension to be enabled wherever it is offered.
        if has_extension(&physical.extensions, khr::portability_subset::NAME) {
            extensions.push(khr::portability_subset::NAME.as_ptr());
        }
        let shader_detail = if physical.info.shader_statistics { options.shader_detail } else { ShaderDetail::Names };
        if shader_detail != ShaderDetail::Names {
            extensions.push(khr::pipeline_executable_properties::NAME.as_ptr());
        }
        if physical.info.mesh_shaders {
            extensions.push(ext::mesh_shader::NAME.as_ptr());
        }
        let can_calibrate = can_read_device_clock(&instance, &physical)?;
        if can_calibrate {
            extensions.push(ext::calibrated_timestamps::NAME.as_ptr());
        }

        let features = vk::PhysicalDeviceFeatures::default()
            .shader_storage_buffer_array_dynamic_indexing(true)
            .draw_indirect_first_instance(physical.indirect_first_instance)
            .geometry_shader(physical.info.geometry_shaders)
            .fill_mode_non_solid(physical.info.wireframe)
            .pipeline_statistics_query(physical.info.pipeline_statistics)
            .occlusion_query_precise(physical.info.fragment_counts);
        let mut core_1_2 = vk::PhysicalDeviceVulkan12Features::default().timeline_semaphore(true);
        let mut core_1_3 = vk::PhysicalDeviceVulkan13Features::default().synchronization2(true).dynamic_rendering(true);
        let families = physical.two_families().map_or(vec![physical.graphics_family.index], Vec::from);
        let one_queue =
            |&family| vk::DeviceQueueCreateInfo::default().queue_family_index(family).queue_priorities(&[1.0]);
        let queues: Vec<_> = families.iter().map(one_queue).collect();
        let mut info = vk::DeviceCreateInfo::default()
            .queue_create_infos(&queues)
            .enabled_extension_names(&extensions)
            .enabled_features(&features)
            .push_next(&mut core_1_2)
            .push_next(&mut core_1_3);
        let mut statistics =
            vk::PhysicalDevicePipelineExecutablePropertiesFeaturesKHR::default().pipeline_executable_info(true);
        if shader_detail != ShaderDetail::Names {
            info = info.push_next(&mut statistics);
        }
        let mut mesh = vk::PhysicalDeviceMeshShaderFeaturesEXT::default().mesh_shader(true);
        if physical.info.mesh_shaders {
            info = info.push_next(&mut mesh);
        }
        // SAFETY: each feature was reported, or is required by Vulkan 1.3, which a suitable device has.
        let raw = unsafe { instance.raw.create_device(physical.raw, &info, None) }.context("opening the device")?;
        // SAFETY: the device was made with one queue from each of these families.
        let first_queue = |&family| Arc::new(Mutex::new(unsafe { raw.get_device_queue(family, 0) }));
        let graphics = first_queue(&families[0]);
        let queues = PerQueue { compute: families.get(1).map_or(graphics.clone(), first_queue), graphics };

        let mut device = Self::new(instance, physical, raw, Some(queues), shader_detail)?;
        device.calibrated_timestamps =
            can_calibrate.then(|| ext::calibrated_timestamps::Device::new(&device.instance.raw, &device.raw));
        Ok(Arc::new(device))
    }

    fn new(
        instance: Arc<Instance>,
        physical: PhysicalDevice,
        raw: ash::Device,
        queues: Option<PerQueue<Arc<Mutex<vk::Queue>>>>,
        shader_detail: ShaderDetail,
    ) -> Result<Self> {
        let allocator = Allocator::new(&AllocatorCreateDesc {
            instance: instance.raw.clone(),
            device: raw.clone(),
            physical_device: physical.raw,
            debug_settings: Default::default(),
            buffer_device_address: false,
            allocation_sizes: AllocationSizes::new(32 << 20, 8 << 20),
        });
        let allocator = allocator.map_err(|error| {
            if queues.is_some() {
                // SAFETY: the device is ours, and nothing has been made from it.
                unsafe { raw.destroy_device(None) };
            }
            Error::new(ErrorKind::Driver, format!("the memory allocator failed to start: {error}"))
        })?;
        Ok(Self {
            debug_utils: instance.has_debug_utils.then(|| ext::debug_utils::Device::new(&instance.raw, &raw)),
            mesh_shader: physical.info.mesh_shaders.then(|| ext::mesh_shader::Device::new(&instance.raw, &raw)),
            calibrated_timestamps: None,
            raw,
            physical,
            queues,
            instance,
            shader_detail,
            allocator: ManuallyDrop::new(Mutex::new(allocator)),
            ledger: Mutex::default(),
        })
    }

    pub fn info(&self) -> &DeviceInfo {
        &self.physical.info
    }

    pub fn limits(&self) -> &Limits {
        &self.physical.limits
    }

    pub fn kernel_shape(&self) -> KernelShape {
        self.physical.quirks.kernel_shape
    }

    pub fn uses_subgroups(&self) -> bool {
        !self.physical.quirks.avoids_subgroups
    }

    /// Whether a shader's [texel views](crate::vulkan::TEXEL_VIEWS) are given their buffers.
    pub fn has_texel_views(&self) -> bool {
        self.physical.quirks.prefers_texel_loads
    }

    pub fn validates(&self) -> bool {
        self.instance.validates()
    }

    pub fn is_hosted(&self) -> bool {
        self.queues.is_none()
    }

    pub fn validation_log(&self) -> ValidationLog {
        self.instance.log.clone()
    }

    /// The bytes of all the buffers and images that are alive.
    pub fn allocated_bytes(&self) -> u64 {
        lock(&self.ledger).entries().map(|entry| entry.bytes).sum()
    }

    /// Each of those, in no order.
    pub fn allocations(&self) -> Vec<LedgerEntry> {
        lock(&self.ledger).entries().cloned().collect()
    }

    /// The bytes of the blocks that they lie in, which is what the driver has given out.
    pub fn reserved_bytes(&self) -> u64 {
        lock(&self.allocator).capacity()
    }

    /// The bytes of vertex shader output that one rendering can hold, on a GPU that has such a limit. Keeping to it
    /// takes indirect draws that start at any instance, so this is `None` without those.
    pub fn vertex_output_bytes(&self) -> Option<u64> {
        self.physical.quirks.vertex_output_bytes.filter(|_| self.physical.indirect_first_instance)
    }

    /// Runs `work` with sole use of a queue, as Vulkan requires. It fails on a host's device.
    pub(in crate::vulkan) fn with_queue<T>(
        &self,
        queue: Queue,
        work: impl FnOnce(vk::Queue) -> Result<T, vk::Result>,
    ) -> Result<T, vk::Result> {
        let queues = self.queues.as_ref().ok_or(vk::Result::ERROR_FEATURE_NOT_PRESENT)?;
        work(*lock(&queues[queue]))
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
        account: Option<&Account>,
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
        lock(&self.ledger).add(&allocation, name, account);
        Ok(allocation)
    }

    pub(in crate::vulkan) fn free(&self, allocation: Allocation) {
        lock(&self.ledger).remove(&allocation);
        // It fails only for an allocation that is not its own.
        let _ = lock(&self.allocator).free(allocation);
    }
}

/// Whether `VK_EXT_calibrated_timestamps` offers the device's own time domain.
fn can_read_device_clock(instance: &Instance, physical: &PhysicalDevice) -> Result<bool> {
    if !has_extension(&physical.extensions, ext::calibrated_timestamps::NAME) {
        return Ok(false);
    }
    let functions = ext::calibrated_timestamps::Instance::new(loader()?, &instance.raw);
    // SAFETY: the device belongs to the instance, and has the extension.
    let domains = unsafe { functions.get_physical_device_calibrateable_time_domains(physical.raw) };
    Ok(domains.is_ok_and(|domains| domains.contains(&vk::TimeDomainEXT::DEVICE)))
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
