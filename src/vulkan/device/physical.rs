//! What each physical device offers, and which to take.

use std::fmt;

use ash::{ext, khr, vk};

use super::{
    fault,
    instance::{Instance, has_extension, no_driver},
    limits::Limits,
    queue::{Interleaving, Queue, QueueFamily},
    quirks::{Quirks, has_subgroups},
    result::Context,
    sample_count::SampleCount,
};
use crate::error::{Error, ErrorKind, Result};

/// A device and its capabilities. Without one of the capabilities, the rest of Lutin still runs.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct DeviceInfo {
    /// As the driver names it.
    pub name: String,
    /// The driver's name and version.
    pub driver: String,
    /// What sort of device it is.
    pub kind: DeviceKind,
    /// The Vulkan version that it supports.
    pub vulkan: String,
    /// Why Lutin cannot use it, if it cannot.
    pub unsuitable: Option<String>,
    /// Whether it has the `geometryShader` feature.
    pub geometry_shaders: bool,
    /// Whether it has the `meshShader` feature of `VK_EXT_mesh_shader`. Lutin does not use it on a host's device.
    pub mesh_shaders: bool,
    /// Whether it can draw the edges of triangles alone: the `fillModeNonSolid` feature.
    pub wireframe: bool,
    /// The samples that a pixel can have, the lowest first.
    pub sample_counts: Vec<SampleCount>,
    /// Needed for GPU timings.
    pub timestamps: bool,
    /// Whether it has a second queue family, which computes and cannot draw. Lutin does not use it on a host's device.
    pub compute_queue: bool,
    /// Whether it can count the fragments that a draw shades.
    pub fragment_counts: bool,
    /// Whether it can count the invocations of its shaders: the `pipelineStatisticsQuery` feature.
    pub pipeline_statistics: bool,
    /// Whether the driver tells what its compiler made of each shader: `VK_KHR_pipeline_executable_properties`.
    pub shader_statistics: bool,
    /// As reported. The kernels work at any size.
    pub subgroup_size: u32,
    /// The largest storage buffer binding. Larger buffers are bound in pieces.
    pub max_binding_bytes: u64,
    /// The largest heap of device memory.
    pub heap_bytes: u64,
}

/// The sorts of device, most preferred first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum DeviceKind {
    /// A GPU with memory of its own.
    Discrete,
    /// A GPU that shares the CPU's memory.
    Integrated,
    /// A GPU seen from a virtual machine.
    Virtual,
    /// None of the others.
    Other,
    /// A software driver. Its timings say nothing about a GPU.
    Cpu,
}

impl fmt::Display for DeviceKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// What the caller's shaders need of a device, beyond Vulkan 1.3.
#[derive(Debug, Clone, Copy)]
pub struct Requirements {
    /// The most storage buffers that one shader binds.
    pub storage_buffers: u32,
    /// The invocations in the largest workgroup.
    pub workgroup_size: u32,
}

pub struct PhysicalDevice {
    pub raw: vk::PhysicalDevice,
    pub info: DeviceInfo,
    pub properties: vk::PhysicalDeviceProperties,
    pub limits: Limits,
    pub quirks: Quirks,
    pub extensions: Vec<vk::ExtensionProperties>,
    /// Whether an indirect draw can start at any instance: the `drawIndirectFirstInstance` feature.
    pub indirect_first_instance: bool,
    pub graphics_family: QueueFamily,
    pub compute_family: Option<QueueFamily>,
    /// `Some` if the compute queue is really the graphics queue.
    pub interleaving: Option<Interleaving>,
}

impl PhysicalDevice {
    /// Every device. A queue family must draw and compute, and `accepts` can ask more of it.
    pub fn all(
        instance: &Instance,
        needs: Requirements,
        accepts: impl Fn(vk::PhysicalDevice, u32) -> bool,
    ) -> Result<Vec<Self>> {
        // SAFETY: the instance is alive.
        let devices = match unsafe { instance.raw.enumerate_physical_devices() } {
            Err(vk::Result::ERROR_INITIALIZATION_FAILED) => return Err(no_driver()),
            listed => listed.context("listing devices")?,
        };
        Ok(devices.into_iter().map(|raw| Self::new(instance, raw, needs, |family| accepts(raw, family))).collect())
    }

    /// `raw` must come from `instance`.
    pub(super) fn new(
        instance: &Instance,
        raw: vk::PhysicalDevice,
        needs: Requirements,
        accepts: impl Fn(u32) -> bool,
    ) -> Self {
        // SAFETY: queries on one of the instance's devices.
        let (properties, features, memory, families, extensions) = unsafe {
            (
                instance.raw.get_physical_device_properties(raw),
                instance.raw.get_physical_device_features(raw),
                instance.raw.get_physical_device_memory_properties(raw),
                instance.raw.get_physical_device_queue_family_properties(raw),
                instance.raw.enumerate_device_extension_properties(raw).unwrap_or_default(),
            )
        };
        let version = properties.api_version;
        let mut core_1_1 = vk::PhysicalDeviceVulkan11Properties::default();
        let mut core_1_2 = vk::PhysicalDeviceVulkan12Properties::default();
        let mut core_1_3 = vk::PhysicalDeviceVulkan13Properties::default();
        if version >= vk::API_VERSION_1_2 {
            let mut chain = vk::PhysicalDeviceProperties2::default().push_next(&mut core_1_1).push_next(&mut core_1_2);
            if version >= vk::API_VERSION_1_3 {
                chain = chain.push_next(&mut core_1_3);
            }
            // SAFETY: the device's version has each of these structures.
            unsafe { instance.raw.get_physical_device_properties2(raw, &mut chain) };
        }
        let mut mesh = vk::PhysicalDeviceMeshShaderFeaturesEXT::default();
        if version >= vk::API_VERSION_1_3 && has_extension(&extensions, ext::mesh_shader::NAME) {
            let mut chain = vk::PhysicalDeviceFeatures2::default().push_next(&mut mesh);
            // SAFETY: the device has the extension that this structure belongs to.
            unsafe { instance.raw.get_physical_device_features2(raw, &mut chain) };
        }
        let quirks = fault::quirks(Quirks::of(&properties, &core_1_1, core_1_2.driver_id), has_subgroups(&core_1_1));
        let limits = Limits::new(&properties.limits, &core_1_1, &core_1_3);
        // A view must fit its whole buffer. That is one binding of texels of 4 bytes or more, or a buffer of any size
        // with texels of 16.
        let texels = u64::from(properties.limits.max_texel_buffer_elements);
        let views_fit = 4 * texels >= limits.storage_buffer_range && 16 * texels >= limits.buffer_bytes;
        let quirks = Quirks { prefers_texel_loads: quirks.prefers_texel_loads && views_fit, ..quirks };
        let limits = fault::limits(limits, needs.storage_buffers, needs.workgroup_size);

        let both = vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE;
        let family = QueueFamily::find(&families, |index, flags| flags.contains(both) && accepts(index));
        let graphics_family = family.unwrap_or_default();
        let compute_family = QueueFamily::find(&families, |_, flags| flags & both == vk::QueueFlags::COMPUTE);
        let too_few = |has: u32, needed: u32, what: &str| {
            (has < needed).then(|| format!("it allows {has} {what} where {needed} are needed"))
        };
        let shortfalls = [
            (version < vk::API_VERSION_1_3).then(|| "it lacks Vulkan 1.3".into()),
            family.is_none().then(|| "none of its queues can draw, compute and, for a window, present".into()),
            (features.shader_storage_buffer_array_dynamic_indexing == 0)
                .then(|| "it cannot index arrays of storage buffers".into()),
            too_few(limits.storage_buffers, needs.storage_buffers, "storage buffers in a shader"),
            too_few(limits.workgroup_size, needs.workgroup_size, "invocations in a workgroup"),
        ];

        let text = |name: Result<&std::ffi::CStr, _>| name.unwrap_or_default().to_string_lossy().into_owned();
        let heaps =
            memory.memory_heaps_as_slice().iter().filter(|heap| heap.flags.contains(vk::MemoryHeapFlags::DEVICE_LOCAL));
        let info = DeviceInfo {
            name: text(properties.device_name_as_c_str()),
            driver: [text(core_1_2.driver_name_as_c_str()), text(core_1_2.driver_info_as_c_str())]
                .join(" ")
                .trim()
                .into(),
            kind: match properties.device_type {
                vk::PhysicalDeviceType::DISCRETE_GPU => DeviceKind::Discrete,
                vk::PhysicalDeviceType::INTEGRATED_GPU => DeviceKind::Integrated,
                vk::PhysicalDeviceType::VIRTUAL_GPU => DeviceKind::Virtual,
                vk::PhysicalDeviceType::CPU => DeviceKind::Cpu,
                _ => DeviceKind::Other,
            },
            vulkan: format!(
                "{}.{}.{}",
                vk::api_version_major(version),
                vk::api_version_minor(version),
                vk::api_version_patch(version)
            ),
            unsuitable: shortfalls.into_iter().flatten().reduce(|earlier, next| format!("{earlier}, and {next}")),
            geometry_shaders: features.geometry_shader != 0,
            // A draw of mesh tasks cannot start partway, so it could not be spread over several renderings.
            mesh_shaders: mesh.mesh_shader != 0 && quirks.vertex_output_bytes.is_none(),
            wireframe: features.fill_mode_non_solid != 0,
            sample_counts: SampleCount::offered(&properties.limits),
            timestamps: graphics_family.timestamp_bits > 0,
            compute_queue: compute_family.is_some(),
            fragment_counts: features.occlusion_query_precise != 0,
            pipeline_statistics: features.pipeline_statistics_query != 0,
            // A device with this extension must have its one feature.
            shader_statistics: has_extension(&extensions, khr::pipeline_executable_properties::NAME),
            subgroup_size: core_1_1.subgroup_size,
            max_binding_bytes: limits.storage_buffer_range,
            heap_bytes: heaps.map(|heap| heap.size).max().unwrap_or(0),
        };
        Self {
            raw,
            info,
            properties,
            limits,
            quirks,
            extensions,
            indirect_first_instance: features.draw_indirect_first_instance != 0,
            graphics_family,
            compute_family,
            interleaving: None,
        }
    }

    /// `None` for a compute queue that the device lacks.
    pub fn family(&self, queue: Queue) -> Option<QueueFamily> {
        match queue {
            Queue::Graphics => Some(self.graphics_family),
            Queue::Compute => self.compute_family,
        }
    }

    /// The indices of the graphics family and the compute family, if there really are two.
    pub fn two_families(&self) -> Option<[u32; 2]> {
        let compute = self.compute_family.filter(|_| self.interleaving.is_none())?;
        Some([self.graphics_family.index, compute.index])
    }
}

/// The index of the device to use. `wanted` is an index, a whole number of two digits or more in a name, such as a
/// model number, or any other part of a name.
pub fn choose(devices: &[&DeviceInfo], wanted: Option<&str>) -> Result<usize> {
    let matches = |index: usize| match wanted.map(|wanted| (wanted, wanted.parse::<usize>())) {
        Some((_, Ok(wanted))) if wanted < devices.len().max(10) => wanted == index,
        Some((model, Ok(_))) => {
            devices[index].name.split(|letter: char| !letter.is_ascii_digit()).any(|it| it == model)
        }
        Some((wanted, _)) => devices[index].name.to_lowercase().contains(&wanted.to_lowercase()),
        None => true,
    };
    let best = (0..devices.len()).filter(|&index| matches(index));
    let Some(index) = best.min_by_key(|&index| (devices[index].unsuitable.is_some(), devices[index].kind)) else {
        let names: Vec<_> =
            devices.iter().enumerate().map(|(index, device)| format!("{index} ({})", device.name)).collect();
        return Err(match wanted {
            Some(wanted) if !names.is_empty() => {
                Error::input(format!("no device matches `{wanted}`; choose from {}", names.join(", ")))
            }
            _ => no_driver(),
        });
    };
    match &devices[index].unsuitable {
        None => Ok(index),
        Some(why) => Err(Error::new(
            ErrorKind::Unavailable,
            format!(
                "no suitable device: {} will not do, as {why}; update its driver or choose another",
                devices[index].name
            ),
        )),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn device(name: &str, kind: DeviceKind, unsuitable: Option<&str>) -> DeviceInfo {
        let real = crate::Gpu::devices().unwrap().remove(0);
        DeviceInfo { name: name.into(), kind, unsuitable: unsuitable.map(Into::into), ..real }
    }

    #[test]
    fn prefers_a_discrete_gpu_that_is_suitable() {
        let soft = device("Soft", DeviceKind::Cpu, None);
        let inner = device("Inner", DeviceKind::Integrated, None);
        let old = device("Old Card", DeviceKind::Discrete, Some("it lacks Vulkan 1.3"));
        let new = device("New Card", DeviceKind::Discrete, None);
        let all = [&soft, &inner, &old, &new];

        assert_eq!(choose(&all, None).unwrap(), 3);
        assert_eq!(choose(&all[..3], None).unwrap(), 1);
        assert_eq!(choose(&all, Some("0")).unwrap(), 0);
        assert_eq!(choose(&all, Some("card")).unwrap(), 3);
        assert!(choose(&all, Some("old")).unwrap_err().to_string().contains("lacks Vulkan 1.3"));
        assert!(choose(&all, Some("9")).unwrap_err().to_string().contains("3 (New Card)"));

        let cards =
            ["NVIDIA H100 80GB HBM3", "NVIDIA GeForce RTX 4090"].map(|name| device(name, DeviceKind::Discrete, None));
        let chosen =
            ["100", "4090", "h100", "1", "3", "409"].map(|wanted| choose(&cards.each_ref(), Some(wanted)).ok());
        assert_eq!(chosen, [Some(0), Some(1), Some(0), Some(1), None, None]);
        assert_eq!(choose(&[], None).unwrap_err().kind(), ErrorKind::Unavailable);
    }
}
