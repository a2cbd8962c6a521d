//! Creates a pipeline and its layouts.

use std::sync::{Arc, OnceLock};

use ash::vk;

use super::statistics::{self, ShaderReport};
use crate::{
    error::{Error, Result},
    vulkan::{
        device::{Device, Owned},
        graph::{DepthMode, GraphicsState, ResolvedCall},
        shaders::{InvocationWork, ShaderCode},
    },
};

/// The size of every pipeline's push constants.
const PUSH_BYTES: u32 = 16;

pub struct Pipeline {
    pub handle: Owned<vk::Pipeline>,
    pub layout: Owned<vk::PipelineLayout>,
    pub set_layout: Owned<vk::DescriptorSetLayout>,
    pub bind_point: vk::PipelineBindPoint,
    pub stages: vk::ShaderStageFlags,
    /// The invocations in a workgroup, for a compute pipeline.
    pub workgroup_size: u32,
    pub shaders: Arc<[ShaderReport]>,
    work: OnceLock<Vec<InvocationWork>>,
}

impl Pipeline {
    /// `cache` may be null.
    pub(super) fn new(device: &Arc<Device>, cache: vk::PipelineCache, call: &ResolvedCall) -> Result<Self> {
        let name = call.program.name();
        let set_layout = create_set_layout(device, &name, call)?;

        let set_layouts = [set_layout.raw];
        let push = [vk::PushConstantRange::default().stage_flags(call.program.stages()).size(PUSH_BYTES)];
        let info = vk::PipelineLayoutCreateInfo::default().set_layouts(&set_layouts).push_constant_ranges(&push);
        // SAFETY: the set layout is alive.
        let layout = Owned::new(device, &name, unsafe { device.raw.create_pipeline_layout(&info, None) })?;

        let (mut entries, mut values) = (Vec::new(), Vec::<u32>::new());
        for (constant, value) in call.constants.iter() {
            entries.push(vk::SpecializationMapEntry {
                constant_id: constant.0,
                offset: 4 * values.len() as u32,
                size: 4,
            });
            values.push(value);
        }
        let constants = vk::SpecializationInfo::default().map_entries(&entries).data(bytemuck::cast_slice(&values));

        // The modules are needed only until the pipeline has been created.
        let (mut modules, mut stages) = (Vec::new(), Vec::new());
        for shader in &call.program.shaders {
            let module = create_module(device, shader, call)?;
            let stage = vk::PipelineShaderStageCreateInfo::default().stage(shader.interface.stage).module(module.raw);
            stages.push(stage.name(c"main").specialization_info(&constants));
            modules.push(module);
        }

        let (bind_point, created) = match call.graphics {
            Some(state) => {
                (vk::PipelineBindPoint::GRAPHICS, create_graphics(device, cache, &stages, layout.raw, state))
            }
            None => (vk::PipelineBindPoint::COMPUTE, create_compute(device, cache, stages[0], layout.raw)),
        };
        let handle = Owned::new(device, &name, created)?;
        Ok(Self {
            shaders: statistics::describe(&handle, &call.program),
            stages: call.program.stages(),
            workgroup_size: call.program.shaders[0].interface.workgroup_size.unwrap_or(1),
            handle,
            layout,
            set_layout,
            bind_point,
            work: OnceLock::new(),
        })
    }

    /// What one invocation of each of its shaders does. `call` must be one that runs it.
    pub fn work(&self, call: &ResolvedCall) -> &[InvocationWork] {
        self.work.get_or_init(|| call.program.shaders.iter().map(|shader| shader.work(&call.constants)).collect())
    }
}

fn create_set_layout(device: &Arc<Device>, name: &str, call: &ResolvedCall) -> Result<Owned<vk::DescriptorSetLayout>> {
    let (needed, most) = (call.storage_buffers(), device.limits().storage_buffers);
    if needed > most {
        let what = format!("with the features that are in use, {name}");
        return Err(Error::past_limit(&what, needed.into(), most.into(), "storage buffers"));
    }
    let mut bindings = Vec::new();
    for descriptor in &call.descriptors {
        bindings.push(
            vk::DescriptorSetLayoutBinding::default()
                .binding(descriptor.number.0)
                .descriptor_type(descriptor.layout.kind.descriptor_type())
                .descriptor_count(descriptor.layout.descriptor_count(&call.constants))
                .stage_flags(descriptor.layout.stages),
        );
    }
    let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
    // SAFETY: each binding appears once, and the device allows this many.
    Owned::new(device, name, unsafe { device.raw.create_descriptor_set_layout(&info, None) })
}

fn create_module(device: &Arc<Device>, shader: &ShaderCode, call: &ResolvedCall) -> Result<Owned<vk::ShaderModule>> {
    let merged = (!call.merged_bindings.is_empty()).then(|| shader.with_merged(&call.merged_bindings)).transpose()?;
    let spirv = merged.as_ref().unwrap_or(shader).for_driver(&call.constants, &device.physical.quirks);
    let info = vk::ShaderModuleCreateInfo::default().code(&spirv);
    // SAFETY: the words are a compiler's output without the code that cannot run, and at most with its constants
    // filled in and some decorations changed.
    Owned::new(device, shader.name, unsafe { device.raw.create_shader_module(&info, None) })
}

fn create_compute(
    device: &Device,
    cache: vk::PipelineCache,
    shader: vk::PipelineShaderStageCreateInfo,
    layout: vk::PipelineLayout,
) -> Result<vk::Pipeline, vk::Result> {
    let flags = statistics::capture_flags(device.shader_detail);
    let info = vk::ComputePipelineCreateInfo::default().flags(flags).stage(shader).layout(layout);
    // SAFETY: the layout was made from the shader's own bindings.
    let created = unsafe { device.raw.create_compute_pipelines(cache, &[info], None) };
    created.map(|pipelines| pipelines[0]).map_err(|(_, code)| code)
}

fn create_graphics(
    device: &Device,
    cache: vk::PipelineCache,
    shaders: &[vk::PipelineShaderStageCreateInfo],
    layout: vk::PipelineLayout,
    GraphicsState { raster, color, depth, samples, reversed_depth }: GraphicsState,
) -> Result<vk::Pipeline, vk::Result> {
    // There are no vertex buffers. Shaders fetch their own vertices from storage buffers. A pipeline with a mesh shader
    // ignores this state and the next.
    let vertex_input = vk::PipelineVertexInputStateCreateInfo::default();
    let assembly = vk::PipelineInputAssemblyStateCreateInfo::default().topology(raster.topology);
    let viewport = vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
    let rasterization = vk::PipelineRasterizationStateCreateInfo::default()
        .polygon_mode(if raster.wireframe { vk::PolygonMode::LINE } else { vk::PolygonMode::FILL })
        .line_width(1.0);
    let multisample = vk::PipelineMultisampleStateCreateInfo::default().rasterization_samples(samples.flag());
    let depth_state = vk::PipelineDepthStencilStateCreateInfo::default()
        .depth_test_enable(raster.depth != DepthMode::Ignore)
        .depth_write_enable(raster.depth == DepthMode::TestAndWrite)
        .depth_compare_op(if reversed_depth { vk::CompareOp::GREATER_OR_EQUAL } else { vk::CompareOp::LESS_OR_EQUAL });
    let blend = [vk::PipelineColorBlendAttachmentState::default()
        .blend_enable(raster.blends)
        .src_color_blend_factor(vk::BlendFactor::ONE)
        .dst_color_blend_factor(vk::BlendFactor::ONE_MINUS_SRC_ALPHA)
        .src_alpha_blend_factor(vk::BlendFactor::ONE)
        .dst_alpha_blend_factor(vk::BlendFactor::ONE_MINUS_SRC_ALPHA)
        .color_write_mask(vk::ColorComponentFlags::RGBA)];
    let blend =
        vk::PipelineColorBlendStateCreateInfo::default().attachments(if color.is_some() { &blend } else { &[] });
    let dynamic = vk::PipelineDynamicStateCreateInfo::default()
        .dynamic_states(&[vk::DynamicState::VIEWPORT, vk::DynamicState::SCISSOR]);
    let mut rendering = vk::PipelineRenderingCreateInfo::default()
        .color_attachment_formats(color.as_slice())
        .depth_attachment_format(depth.unwrap_or(vk::Format::UNDEFINED));

    let info = vk::GraphicsPipelineCreateInfo::default()
        .flags(statistics::capture_flags(device.shader_detail))
        .stages(shaders)
        .vertex_input_state(&vertex_input)
        .input_assembly_state(&assembly)
        .viewport_state(&viewport)
        .rasterization_state(&rasterization)
        .multisample_state(&multisample)
        .depth_stencil_state(&depth_state)
        .color_blend_state(&blend)
        .dynamic_state(&dynamic)
        .layout(layout)
        .push_next(&mut rendering);
    // SAFETY: the layout was made from the shaders' own bindings. Settings that need a missing feature are refused
    // before any frame is built.
    let created = unsafe { device.raw.create_graphics_pipelines(cache, &[info], None) };
    created.map(|pipelines| pipelines[0]).map_err(|(_, code)| code)
}
