//! Pipelines, made when a frame first needs them.

use std::{collections::HashMap, sync::Arc};

use ash::vk;
use glam::UVec2;

use super::{
    Attachments, Call, Constants, Contents, DepthMode, Device, Image, ImageShape, Raster, descriptors::descriptor_type,
    owned::Owned,
};
use crate::{
    Result,
    layout::{Constant, Slot, SlotKind},
    shaders::{Library, Shader, freeze},
};

/// All that a pipeline is made from. No value from an effect is in it, so a slider rebuilds nothing.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    shaders: Vec<Shader>,
    constants: Constants,
    graphics: Option<Graphics>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Graphics {
    raster: Raster,
    color: Option<vk::Format>,
    depth: Option<vk::Format>,
    nearer_is_greater: bool,
}

pub struct Pipeline {
    pub handle: Owned<vk::Pipeline>,
    pub layout: Owned<vk::PipelineLayout>,
    pub set_layout: Owned<vk::DescriptorSetLayout>,
    pub stages: vk::ShaderStageFlags,
    pub bind_point: vk::PipelineBindPoint,
}

pub struct Samplers {
    pub smooth: Owned<vk::Sampler>,
    /// Depth formats need not support filtering.
    pub nearest: Owned<vk::Sampler>,
}

pub struct Pipelines {
    pub(super) device: Arc<Device>,
    pub(super) library: Library,
    pub(super) samplers: Arc<Samplers>,
    /// Placeholders for a texture and a texture array.
    pub(super) blanks: [Arc<Image>; 2],
    made: HashMap<Key, Arc<Pipeline>>,
}

impl Pipelines {
    pub fn new(device: &Arc<Device>) -> Result<Self> {
        let sampler = |name, filter, mipmap_mode| {
            let clamp = vk::SamplerAddressMode::CLAMP_TO_EDGE;
            let info = vk::SamplerCreateInfo::default().mag_filter(filter).min_filter(filter).mipmap_mode(mipmap_mode);
            let info = info.address_mode_u(clamp).address_mode_v(clamp).max_lod(vk::LOD_CLAMP_NONE);
            // SAFETY: a valid description that needs no feature.
            Owned::new(device, name, unsafe { device.raw.create_sampler(&info, None) })
        };
        let samplers = Samplers {
            smooth: sampler("smooth", vk::Filter::LINEAR, vk::SamplerMipmapMode::LINEAR)?,
            nearest: sampler("nearest", vk::Filter::NEAREST, vk::SamplerMipmapMode::NEAREST)?,
        };
        let texel = ImageShape::flat(vk::Format::R8G8B8A8_UNORM, UVec2::ONE);
        let blank = |name, layers| Image::new(device, name, ImageShape { layers, ..texel }, Contents::Undefined);
        let blanks = [blank("blank", None)?, blank("blank-array", Some(1))?];
        Ok(Self {
            device: device.clone(),
            library: Library::embedded(),
            samplers: samplers.into(),
            blanks,
            made: HashMap::new(),
        })
    }

    /// Switches to other shaders. Frames in flight keep the pipelines that they were recorded with.
    #[cfg(feature = "shader-reload")]
    pub fn reload(&mut self, library: Library) {
        self.library = library;
        self.made.clear();
    }

    pub(super) fn get(&mut self, call: &Call, drawing: Option<(Raster, &Attachments)>) -> Result<Arc<Pipeline>> {
        let graphics = drawing.map(|(raster, attachments)| Graphics {
            raster,
            color: attachments.color.as_ref().map(|(image, _)| image.shape.format),
            depth: attachments.depth.as_ref().map(|(image, _)| image.shape.format),
            nearer_is_greater: attachments.nearer_is_greater,
        });
        let key = Key { shaders: call.shaders.clone(), constants: call.constants.clone(), graphics };
        if let Some(pipeline) = self.made.get(&key) {
            return Ok(pipeline.clone());
        }
        let pipeline = Arc::new(self.make(&key, call.bindings.keys().copied())?);
        self.made.insert(key, pipeline.clone());
        Ok(pipeline)
    }

    fn make(&self, key: &Key, slots: impl Iterator<Item = Slot>) -> Result<Pipeline> {
        let device = &self.device;
        let name = key.shaders.iter().map(|shader| shader.file_name()).collect::<Vec<_>>().join(" + ");
        let stages_where = |wanted: &dyn Fn(Shader) -> bool| {
            let shaders = key.shaders.iter().filter(|&&shader| wanted(shader));
            shaders.fold(vk::ShaderStageFlags::empty(), |all, shader| all | shader.stage().0)
        };

        let bindings: Vec<_> = slots
            .map(|slot| {
                vk::DescriptorSetLayoutBinding::default()
                    .binding(slot as u32)
                    .descriptor_type(descriptor_type(slot))
                    .descriptor_count(descriptor_count(slot, &key.constants))
                    .stage_flags(stages_where(&|shader| self.library.module(shader).slots.contains(&slot)))
            })
            .collect();
        let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
        // SAFETY: each slot appears once, and their number is within what a suitable device allows.
        let set_layout = Owned::new(device, &name, unsafe { device.raw.create_descriptor_set_layout(&info, None) })?;

        let stages = stages_where(&|_| true);
        let (set_layouts, push) = ([set_layout.raw], [vk::PushConstantRange::default().stage_flags(stages).size(16)]);
        let info = vk::PipelineLayoutCreateInfo::default().set_layouts(&set_layouts).push_constant_ranges(&push);
        // SAFETY: the set layout is alive.
        let layout = Owned::new(device, &name, unsafe { device.raw.create_pipeline_layout(&info, None) })?;

        let values: Vec<u32> = key.constants.0.values().copied().collect();
        let entry = |(index, &constant): (u32, &Constant)| vk::SpecializationMapEntry {
            constant_id: constant as u32,
            offset: 4 * index,
            size: 4,
        };
        let entries: Vec<_> = (0..).zip(key.constants.0.keys()).map(entry).collect();
        let constants = vk::SpecializationInfo::default().map_entries(&entries).data(bytemuck::cast_slice(&values));

        let mut modules = Vec::new();
        let mut shaders = Vec::new();
        for &shader in &key.shaders {
            let words = &self.library.module(shader).words;
            let given =
                |id| key.constants.0.iter().find(|(constant, _)| **constant as u32 == id).map(|(_, &value)| value);
            let frozen = (device.adapter.driver == vk::DriverId::GOOGLE_SWIFTSHADER).then(|| freeze(words, given));
            let info = vk::ShaderModuleCreateInfo::default().code(frozen.as_ref().unwrap_or(words));
            // SAFETY: the words are shaderc's output, at most with its constants filled in.
            let module =
                Owned::new(device, shader.file_name(), unsafe { device.raw.create_shader_module(&info, None) })?;
            let info = vk::PipelineShaderStageCreateInfo::default().stage(shader.stage().0).module(module.raw);
            shaders.push(info.name(c"main").specialization_info(&constants));
            modules.push(module);
        }

        let (bind_point, made) = match key.graphics {
            Some(graphics) => (vk::PipelineBindPoint::GRAPHICS, self.make_graphics(&shaders, layout.raw, graphics)),
            None => {
                let info = vk::ComputePipelineCreateInfo::default().stage(shaders[0]).layout(layout.raw);
                // SAFETY: the layout was made from the shader's own bindings.
                let made = unsafe { device.raw.create_compute_pipelines(vk::PipelineCache::null(), &[info], None) };
                (vk::PipelineBindPoint::COMPUTE, made.map(|made| made[0]).map_err(|(_, code)| code))
            }
        };
        Ok(Pipeline { handle: Owned::new(device, &name, made)?, layout, set_layout, stages, bind_point })
    }

    fn make_graphics(
        &self,
        shaders: &[vk::PipelineShaderStageCreateInfo],
        layout: vk::PipelineLayout,
        graphics: Graphics,
    ) -> Result<vk::Pipeline, vk::Result> {
        let Graphics { raster, color, depth, nearer_is_greater } = graphics;
        // Shaders fetch their own vertices.
        let vertex_input = vk::PipelineVertexInputStateCreateInfo::default();
        let assembly = vk::PipelineInputAssemblyStateCreateInfo::default().topology(raster.topology);
        let viewport = vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
        let rasterization = vk::PipelineRasterizationStateCreateInfo::default()
            .polygon_mode(if raster.wireframe { vk::PolygonMode::LINE } else { vk::PolygonMode::FILL })
            .line_width(1.0);
        let multisample =
            vk::PipelineMultisampleStateCreateInfo::default().rasterization_samples(vk::SampleCountFlags::TYPE_1);
        let depth_state = vk::PipelineDepthStencilStateCreateInfo::default()
            .depth_test_enable(raster.depth != DepthMode::Ignore)
            .depth_write_enable(raster.depth == DepthMode::TestAndWrite)
            .depth_compare_op(if nearer_is_greater {
                vk::CompareOp::GREATER_OR_EQUAL
            } else {
                vk::CompareOp::LESS_OR_EQUAL
            });
        let blend = [vk::PipelineColorBlendAttachmentState::default()
            .blend_enable(raster.blends)
            .src_color_blend_factor(vk::BlendFactor::ONE)
            .dst_color_blend_factor(vk::BlendFactor::ONE_MINUS_SRC_ALPHA)
            .src_alpha_blend_factor(vk::BlendFactor::ONE)
            .dst_alpha_blend_factor(vk::BlendFactor::ONE_MINUS_SRC_ALPHA)
            .color_write_mask(vk::ColorComponentFlags::RGBA)];
        let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&blend[..color.as_slice().len()]);
        let dynamic = vk::PipelineDynamicStateCreateInfo::default()
            .dynamic_states(&[vk::DynamicState::VIEWPORT, vk::DynamicState::SCISSOR]);
        let mut rendering = vk::PipelineRenderingCreateInfo::default()
            .color_attachment_formats(color.as_slice())
            .depth_attachment_format(depth.unwrap_or(vk::Format::UNDEFINED));

        let info = vk::GraphicsPipelineCreateInfo::default()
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
        // SAFETY: the layout was made from the shaders' own bindings, and settings that need a missing feature are
        // refused before any frame is built.
        let made = unsafe { self.device.raw.create_graphics_pipelines(vk::PipelineCache::null(), &[info], None) };
        made.map(|made| made[0]).map_err(|(_, code)| code)
    }
}

pub fn descriptor_count(slot: Slot, constants: &Constants) -> u32 {
    if slot.kind() == SlotKind::Paged { constants.0.get(&Constant::Pages).copied().unwrap_or(1) } else { 1 }
}
