//! What the driver's compiler says of a pipeline, through `VK_KHR_pipeline_executable_properties`.

use std::{ffi::CStr, sync::Arc};

use ash::{khr, prelude::VkResult, vk};

use crate::vulkan::{
    device::{Owned, ShaderDetail},
    shaders::Program,
};

/// A pipeline that a frame used.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct PipelineReport {
    /// The pass that used it.
    pub pass: &'static str,
    /// The first buffer or image that it wrote there. That tells apart the pipelines made from one shader.
    pub writes: Arc<str>,
    /// A driver may merge two stages into one shader, or add a shader of its own.
    pub shaders: Arc<[ShaderReport]>,
}

/// One compiled shader. [`ShaderDetail`] says how much is filled in.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ShaderReport {
    /// Its source in the `shaders` folder, such as `cull/cull.comp`. Merged ones are joined by ` + `.
    pub name: String,
    /// `compute`, `vertex`, `geometry` or `fragment`, joined in the same way.
    pub stage: String,
    /// In the driver's order.
    pub statistics: Vec<ShaderStatistic>,
    /// As the driver prints it.
    pub machine_code: Option<String>,
}

/// A figure about a compiled shader, such as its number of registers. Each driver has its own set.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ShaderStatistic {
    /// As the driver names it.
    pub name: String,
    /// What the driver says that it means.
    pub description: String,
    /// False and true are 0 and 1. A whole number above 2⁵³, such as a hash, is rounded.
    pub value: f64,
}

/// The flags with which a pipeline must be created, to give this much detail.
pub fn capture_flags(detail: ShaderDetail) -> vk::PipelineCreateFlags {
    use vk::PipelineCreateFlags as Flags;
    match detail {
        ShaderDetail::Names => Flags::empty(),
        ShaderDetail::Statistics => Flags::CAPTURE_STATISTICS_KHR,
        ShaderDetail::MachineCode => Flags::CAPTURE_STATISTICS_KHR | Flags::CAPTURE_INTERNAL_REPRESENTATIONS_KHR,
    }
}

/// `pipeline` must have been made from `program`, with the [`capture_flags`] of its device's detail.
pub fn describe(pipeline: &Owned<vk::Pipeline>, program: &Program) -> Arc<[ShaderReport]> {
    if pipeline.device.shader_detail != ShaderDetail::Names
        && let Ok(reports) = ask_driver(pipeline, program)
        && !reports.is_empty()
    {
        return reports.into();
    }
    program.shaders.iter().map(|shader| named(program, shader.interface.stage)).collect()
}

fn stage_name(stage: vk::ShaderStageFlags) -> String {
    format!("{stage:?}").trim_end_matches("_EXT").to_lowercase()
}

/// A report with only the names of the program's shaders at `stages`.
fn named(program: &Program, stages: vk::ShaderStageFlags) -> ShaderReport {
    let shaders = program.shaders.iter().filter(|shader| stages.contains(shader.interface.stage));
    let (names, stages): (Vec<_>, Vec<_>) =
        shaders.map(|shader| (shader.name, stage_name(shader.interface.stage))).unzip();
    ShaderReport { name: names.join(" + "), stage: stages.join(" + "), statistics: Vec::new(), machine_code: None }
}

fn ask_driver(pipeline: &Owned<vk::Pipeline>, program: &Program) -> VkResult<Vec<ShaderReport>> {
    let device = &pipeline.device;
    let functions = khr::pipeline_executable_properties::Device::new(&device.instance.raw, &device.raw);
    let info = vk::PipelineInfoKHR::default().pipeline(pipeline.raw);
    // SAFETY: the extension and its feature are enabled for any detail above `Names`.
    let executables = unsafe { functions.get_pipeline_executable_properties(&info)? };

    let mut reports = Vec::new();
    for (index, executable) in (0..).zip(&executables) {
        let mut report = named(program, executable.stages);
        // A shader that the driver has added goes by the driver's name for it.
        if report.name.is_empty() || reports.iter().any(|other: &ShaderReport| other.name.contains(&report.name)) {
            report.name = text(executable.name_as_c_str().ok());
        }
        let info = vk::PipelineExecutableInfoKHR::default().pipeline(pipeline.raw).executable_index(index);
        // SAFETY: the pipeline was made to capture statistics, and the driver has listed this index.
        report.statistics = unsafe { functions.get_pipeline_executable_statistics(&info)? }.iter().map(read).collect();
        if device.shader_detail == ShaderDetail::MachineCode {
            // SAFETY: with this detail, the pipeline also captures its internal representations.
            report.machine_code = unsafe { machine_code(&functions, &info)? };
        }
        reports.push(report);
    }
    Ok(reports)
}

fn read(statistic: &vk::PipelineExecutableStatisticKHR) -> ShaderStatistic {
    use vk::PipelineExecutableStatisticFormatKHR as Format;
    // SAFETY: the format says which member of the union the driver wrote.
    let value = unsafe {
        match statistic.format {
            Format::BOOL32 => statistic.value.b32.into(),
            Format::INT64 => statistic.value.i64 as f64,
            Format::UINT64 => statistic.value.u64 as f64,
            _ => statistic.value.f64,
        }
    };
    let (name, description) = (statistic.name_as_c_str().ok(), statistic.description_as_c_str().ok());
    ShaderStatistic { name: text(name), description: text(description), value }
}

/// Drivers list the forms of a shader in the order of compilation, so the last that is text is nearest to the machine.
///
/// # Safety
/// `info` must name an executable of a pipeline that captures its internal representations.
unsafe fn machine_code(
    functions: &khr::pipeline_executable_properties::Device,
    info: &vk::PipelineExecutableInfoKHR,
) -> VkResult<Option<String>> {
    // SAFETY: the caller's promise. With no data pointers, this gives only the sizes.
    let mut forms = unsafe { functions.get_pipeline_executable_internal_representations(info)? };
    let mut buffers: Vec<_> = forms.iter().map(|form| vec![0u8; form.data_size]).collect();
    for (form, buffer) in forms.iter_mut().zip(&mut buffers) {
        form.p_data = buffer.as_mut_ptr().cast();
    }
    let (get, mut count) = (functions.fp().get_pipeline_executable_internal_representations_khr, forms.len() as u32);
    // SAFETY: as above, and each form now points to a buffer of its size.
    unsafe { get(functions.device(), info, &mut count, forms.as_mut_ptr()) }.result()?;
    let last_text = forms.iter().rposition(|form| form.is_text != 0);
    Ok(last_text.map(|index| text(CStr::from_bytes_until_nul(&buffers[index]).ok())).filter(|code| !code.is_empty()))
}

fn text(name: Option<&CStr>) -> String {
    name.unwrap_or_default().to_string_lossy().into_owned()
}
