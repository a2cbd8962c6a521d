//! What particular drivers and GPUs need, beyond what the specification says.

use ash::vk;

const ARM_VENDOR_ID: u32 = 0x13b5;

/// How a kernel shares its work among invocations. Where a kernel comes in both shapes, they compute the same thing.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum KernelShape {
    /// For GPUs: an invocation for each item, and a workgroup that cooperates through shared memory.
    #[default]
    Wide,
    /// For software drivers, where loads and `barrier()` are slow: each invocation does a large piece of work alone.
    Serial,
}

/// The default is a device that needs nothing.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Quirks {
    /// Specialization constants must be built into the SPIR-V before the driver sees it.
    pub needs_frozen_constants: bool,
    /// GLSL's `precise` makes a shader many times slower, so it is taken out.
    pub has_slow_precise: bool,
    /// Query results become available a moment after their frame has finished.
    pub has_late_queries: bool,
    /// A timestamp may be written later than the point where it was recorded.
    pub moves_timestamps: bool,
    /// The bytes of vertex shader output that one rendering can hold.
    pub vertex_output_bytes: Option<u64>,
    /// A storage buffer is read several times as fast through a texel view. Lavapipe 22.3 loads one word of one lane at
    /// a time, and stalls on each, but it fetches whole texels for all lanes at once.
    pub prefers_texel_loads: bool,
    /// Subgroup operations are missing, or cost more than they save.
    pub avoids_subgroups: bool,
    pub kernel_shape: KernelShape,
}

impl Quirks {
    /// SwiftShader gives constants their values but does not fold them, so it would compile and run every feature that
    /// is off. That takes seconds for each pipeline, and crashes on a descriptor index in a dead loop.
    pub fn swiftshader() -> Self {
        Self { needs_frozen_constants: true, ..Self::default() }
    }

    /// MoltenVK translates shaders to Metal with SPIRV-Cross. That turns each `precise` operation into a call that the
    /// compiler may not optimize. It also drops the hint to unroll a loop, so loops get literal bounds, which a
    /// compiler unrolls by itself. Metal may take a timestamp only at the end of an encoder, which can span several
    /// passes.
    pub fn moltenvk() -> Self {
        Self {
            needs_frozen_constants: true,
            has_slow_precise: true,
            has_late_queries: true,
            moves_timestamps: true,
            ..Self::default()
        }
    }

    /// A Mali GPU shades all the vertices of a rendering before any fragment. It keeps their outputs in a region of
    /// 180 MB, and the device is lost if they overflow it.
    pub fn mali() -> Self {
        Self { vertex_output_bytes: Some(180_000_000), ..Self::default() }
    }

    pub(super) fn of(
        properties: &vk::PhysicalDeviceProperties,
        core_1_1: &vk::PhysicalDeviceVulkan11Properties,
        driver: vk::DriverId,
    ) -> Self {
        let quirks = match (properties.vendor_id, driver) {
            (_, vk::DriverId::GOOGLE_SWIFTSHADER) => Self::swiftshader(),
            (_, vk::DriverId::MOLTENVK) => Self::moltenvk(),
            (_, vk::DriverId::MESA_LLVMPIPE) => Self { prefers_texel_loads: true, ..Self::default() },
            (ARM_VENDOR_ID, _) => Self::mali(),
            _ => Self::default(),
        };
        let is_software = properties.device_type == vk::PhysicalDeviceType::CPU;
        let kernel_shape = if is_software { KernelShape::Serial } else { KernelShape::Wide };
        Self { kernel_shape, avoids_subgroups: is_software || !has_subgroups(core_1_1), ..quirks }
    }
}

/// Whether compute shaders have every subgroup operation that Lutin uses. Vulkan promises only the basic ones.
pub(super) fn has_subgroups(core_1_1: &vk::PhysicalDeviceVulkan11Properties) -> bool {
    use vk::SubgroupFeatureFlags as Feature;
    let used =
        Feature::BASIC | Feature::VOTE | Feature::ARITHMETIC | Feature::BALLOT | Feature::SHUFFLE | Feature::QUAD;
    core_1_1.subgroup_supported_operations.contains(used)
        && core_1_1.subgroup_supported_stages.contains(vk::ShaderStageFlags::COMPUTE)
}
