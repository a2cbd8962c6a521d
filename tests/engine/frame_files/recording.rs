//! Records small frames with raw Vulkan, and none of Lutin's code.
#![allow(unsafe_code, reason = "it calls Vulkan itself")]

use std::collections::HashMap;

use lutin::ash::vk::{self, AccessFlags2 as Access, ImageLayout as Layout, PipelineStageFlags2 as Stages};
use vk::DescriptorType as Kind;

use crate::host::{self, Host};

/// The first resources are buffers, and the rest images.
pub const BUFFERS: usize = 3;
pub const RESOURCES: usize = 5;
/// A frame file knows only whole resources. So every write covers just the bytes that every kind of read does.
const BYTES: u64 = 12;
const FORMAT: vk::Format = vk::Format::R8G8B8A8_UNORM;
const EXTENT: vk::Extent2D = vk::Extent2D { width: 3, height: 1 };
const KINDS: [Kind; 4] =
    [Kind::STORAGE_BUFFER, Kind::UNIFORM_BUFFER, Kind::COMBINED_IMAGE_SAMPLER, Kind::STORAGE_BUFFER];

pub type Side = (Stages, Access);

/// What a command does with a resource.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Role {
    Storage(Stages),
    Uniform(Stages),
    Sampled(Stages),
    Output,
    Indirect,
    Indices,
    Vertices,
    Color,
    CopyFrom,
    CopyFromImage,
    CopyTo,
    Fill,
    ClearImage,
}

impl Role {
    pub fn mask(self) -> Side {
        match self {
            Self::Storage(stage) => (stage, Access::SHADER_STORAGE_READ),
            Self::Uniform(stage) => (stage, Access::UNIFORM_READ),
            Self::Sampled(stage) => (stage, Access::SHADER_SAMPLED_READ),
            Self::Output => (Stages::COMPUTE_SHADER, Access::SHADER_STORAGE_WRITE),
            Self::Indirect => (Stages::DRAW_INDIRECT, Access::INDIRECT_COMMAND_READ),
            Self::Indices => (Stages::INDEX_INPUT, Access::INDEX_READ),
            Self::Vertices => (Stages::VERTEX_ATTRIBUTE_INPUT, Access::VERTEX_ATTRIBUTE_READ),
            Self::Color => (Stages::COLOR_ATTACHMENT_OUTPUT, Access::COLOR_ATTACHMENT_WRITE),
            Self::CopyFrom | Self::CopyFromImage => (Stages::COPY, Access::TRANSFER_READ),
            Self::CopyTo => (Stages::COPY, Access::TRANSFER_WRITE),
            Self::Fill | Self::ClearImage => (Stages::CLEAR, Access::TRANSFER_WRITE),
        }
    }

    pub fn layout(self) -> Option<Layout> {
        match self {
            Self::Sampled(_) => Some(Layout::SHADER_READ_ONLY_OPTIMAL),
            Self::Color => Some(Layout::COLOR_ATTACHMENT_OPTIMAL),
            Self::CopyFromImage => Some(Layout::TRANSFER_SRC_OPTIMAL),
            Self::ClearImage => Some(Layout::TRANSFER_DST_OPTIMAL),
            _ => None,
        }
    }

    fn binding(self) -> Option<usize> {
        let stage = self.mask().0;
        [Self::Storage(stage), Self::Uniform(stage), Self::Sampled(stage), Self::Output]
            .iter()
            .position(|&it| it == self)
    }
}

#[derive(Clone)]
pub struct Barrier {
    pub resource: Option<usize>,
    pub sides: [Side; 2],
    pub layouts: Option<(Layout, Layout)>,
}

/// Its first use tells what kind of command it is.
#[derive(Clone, Default)]
pub struct Command {
    pub uses: Vec<(Role, usize)>,
    pub barriers: Vec<Barrier>,
}

impl Command {
    pub fn find(&self, wanted: Role) -> Option<usize> {
        self.uses.iter().find(|(role, _)| *role == wanted).map(|&(_, resource)| resource)
    }
}

/// Every `unsafe` block uses the host's device from one thread, and nothing is ever submitted.
pub struct Recorder<'a> {
    host: &'a Host,
    buffers: Vec<vk::Buffer>,
    images: Vec<(vk::Image, vk::ImageView)>,
    memories: Vec<vk::DeviceMemory>,
    sampler: vk::Sampler,
    set_layout: vk::DescriptorSetLayout,
    layout: vk::PipelineLayout,
    pool: vk::DescriptorPool,
    /// By the input, and whether there are an output, vertices and a colour attachment.
    pipelines: HashMap<(Role, [bool; 3]), vk::Pipeline>,
}

impl<'a> Recorder<'a> {
    pub fn new(host: &'a Host) -> Self {
        use vk::{BufferUsageFlags as Buffer, ImageUsageFlags as Image};
        let (device, mut memories) = (&host.device().device, Vec::new());
        let mut allocate = |needs| *memories.push_mut(host::allocate(host.device(), needs, Default::default()));
        let usage = Buffer::TRANSFER_SRC | Buffer::TRANSFER_DST | Buffer::UNIFORM_BUFFER | Buffer::STORAGE_BUFFER;
        let buffer = vk::BufferCreateInfo::default()
            .size(256)
            .usage(usage | Buffer::INDEX_BUFFER | Buffer::VERTEX_BUFFER | Buffer::INDIRECT_BUFFER);
        let image =
            vk::ImageCreateInfo::default().image_type(vk::ImageType::TYPE_2D).format(FORMAT).extent(EXTENT.into());
        let usage = Image::TRANSFER_SRC | Image::TRANSFER_DST | Image::SAMPLED | Image::COLOR_ATTACHMENT;
        let image = image.mip_levels(1).array_layers(1).samples(vk::SampleCountFlags::TYPE_1).usage(usage);
        let view = vk::ImageViewCreateInfo::default().view_type(vk::ImageViewType::TYPE_2D).format(FORMAT);
        let view = view.subresource_range(host::range(vk::ImageAspectFlags::COLOR));
        let binding =
            vk::DescriptorSetLayoutBinding::default().descriptor_count(1).stage_flags(vk::ShaderStageFlags::ALL);
        let bindings =
            Vec::from_iter((0..).zip(KINDS).map(|(number, kind)| binding.binding(number).descriptor_type(kind)));
        let sizes = KINDS.map(|ty| vk::DescriptorPoolSize { ty, descriptor_count: 16 });
        // SAFETY: see the type.
        unsafe {
            let buffers = Vec::from_iter((0..BUFFERS).map(|_| {
                let buffer = device.create_buffer(&buffer, None).unwrap();
                device.bind_buffer_memory(buffer, allocate(device.get_buffer_memory_requirements(buffer)), 0).unwrap();
                buffer
            }));
            let images = Vec::from_iter((BUFFERS..RESOURCES).map(|_| {
                let image = device.create_image(&image, None).unwrap();
                device.bind_image_memory(image, allocate(device.get_image_memory_requirements(image)), 0).unwrap();
                (image, device.create_image_view(&view.image(image), None).unwrap())
            }));
            let set_layout = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
            let set_layout = device.create_descriptor_set_layout(&set_layout, None).unwrap();
            let layout = device
                .create_pipeline_layout(&vk::PipelineLayoutCreateInfo::default().set_layouts(&[set_layout]), None)
                .unwrap();
            let pool = device
                .create_descriptor_pool(&vk::DescriptorPoolCreateInfo::default().max_sets(16).pool_sizes(&sizes), None)
                .unwrap();
            let sampler = device.create_sampler(&Default::default(), None).unwrap();
            Self { host, buffers, images, memories, sampler, set_layout, layout, pool, pipelines: HashMap::new() }
        }
    }

    /// What the layer says of `frame`.
    pub fn judge(&mut self, frame: &[Command]) -> Vec<String> {
        let host = self.host;
        // SAFETY: see the type.
        unsafe { host.device().device.reset_descriptor_pool(self.pool, Default::default()).unwrap() };
        host.dry_run(|commands| {
            for command in frame {
                self.barriers(commands, &command.barriers);
                self.command(commands, command);
            }
        })
    }

    fn barriers(&self, commands: vk::CommandBuffer, barriers: &[Barrier]) {
        let (mut globals, mut buffers, mut images) = (Vec::new(), Vec::new(), Vec::new());
        for &Barrier { resource, sides: [from, to], layouts } in barriers {
            macro_rules! masked {
                ($kind:ident) => {
                    vk::$kind::default()
                        .src_stage_mask(from.0)
                        .src_access_mask(from.1)
                        .dst_stage_mask(to.0)
                        .dst_access_mask(to.1)
                };
            }
            match (resource, layouts) {
                (None, _) => globals.push(masked!(MemoryBarrier2)),
                (Some(index), None) => {
                    buffers.push(masked!(BufferMemoryBarrier2).buffer(self.buffers[index]).size(vk::WHOLE_SIZE))
                }
                (Some(index), Some((old, new))) => {
                    let barrier = masked!(ImageMemoryBarrier2)
                        .image(self.images[index - BUFFERS].0)
                        .old_layout(old)
                        .new_layout(new);
                    images.push(barrier.subresource_range(host::range(vk::ImageAspectFlags::COLOR)));
                }
            }
        }
        let info = vk::DependencyInfo::default().memory_barriers(&globals).buffer_memory_barriers(&buffers);
        // SAFETY: see the type.
        unsafe { self.host.device().device.cmd_pipeline_barrier2(commands, &info.image_memory_barriers(&images)) };
    }

    fn command(&mut self, commands: vk::CommandBuffer, command: &Command) {
        let (device, (role, resource)) = (&self.host.device().device, command.uses[0]);
        let (buffer, image) = (|index: usize| self.buffers[index], || self.images[resource - BUFFERS].0);
        let (target, layout) =
            (command.find(Role::CopyTo).map(buffer).unwrap_or_default(), role.layout().unwrap_or_default());
        let layers = vk::ImageSubresourceLayers::default().aspect_mask(vk::ImageAspectFlags::COLOR).layer_count(1);
        let region = vk::BufferImageCopy::default().image_subresource(layers).image_extent(EXTENT.into());
        // SAFETY: see the type.
        unsafe {
            match role {
                Role::Fill => device.cmd_fill_buffer(commands, buffer(resource), 0, BYTES, 0),
                Role::CopyFrom => {
                    device.cmd_copy_buffer(commands, buffer(resource), target, &[vk::BufferCopy::default().size(BYTES)])
                }
                Role::CopyFromImage => device.cmd_copy_image_to_buffer(commands, image(), layout, target, &[region]),
                Role::ClearImage => device.cmd_clear_color_image(
                    commands,
                    image(),
                    layout,
                    &Default::default(),
                    &[host::range(layers.aspect_mask)],
                ),
                _ => self.call(commands, command),
            }
        }
    }

    fn call(&mut self, commands: vk::CommandBuffer, command: &Command) {
        let (device, input) = (&self.host.device().device, command.uses[0].0);
        let key = (input, [Role::Output, Role::Vertices, Role::Color].map(|role| command.find(role).is_some()));
        if !self.pipelines.contains_key(&key) {
            self.pipelines.insert(key, self.pipeline(key));
        }
        let is_dispatch = input.mask().0 == Stages::COMPUTE_SHADER;
        let point = if is_dispatch { vk::PipelineBindPoint::COMPUTE } else { vk::PipelineBindPoint::GRAPHICS };
        let [indirect, indices, vertices] =
            [Role::Indirect, Role::Indices, Role::Vertices].map(|it| command.find(it).map(|index| self.buffers[index]));
        let color = vk::RenderingAttachmentInfo::default()
            .image_layout(Layout::COLOR_ATTACHMENT_OPTIMAL)
            .load_op(vk::AttachmentLoadOp::CLEAR);
        let color = command.find(Role::Color).map(|index| color.image_view(self.images[index - BUFFERS].1));
        // SAFETY: see the type.
        unsafe {
            device.cmd_bind_pipeline(commands, point, self.pipelines[&key]);
            device.cmd_bind_descriptor_sets(commands, point, self.layout, 0, &[self.set(command)], &[]);
            if is_dispatch {
                return match indirect {
                    Some(arguments) => device.cmd_dispatch_indirect(commands, arguments, 0),
                    None => device.cmd_dispatch(commands, 1, 1, 1),
                };
            }
            let rendering = vk::RenderingInfo::default().render_area(EXTENT.into()).layer_count(1);
            device.cmd_begin_rendering(commands, &rendering.color_attachments(color.as_slice()));
            vertices.into_iter().for_each(|it| device.cmd_bind_vertex_buffers(commands, 0, &[it], &[0]));
            indices.into_iter().for_each(|it| device.cmd_bind_index_buffer(commands, it, 0, vk::IndexType::UINT32));
            match (indices, indirect) {
                (None, None) => device.cmd_draw(commands, 3, 1, 0, 0),
                (Some(_), None) => device.cmd_draw_indexed(commands, 3, 1, 0, 0, 0),
                (None, Some(arguments)) => device.cmd_draw_indirect(commands, arguments, 0, 1, 0),
                (Some(_), Some(arguments)) => device.cmd_draw_indexed_indirect(commands, arguments, 0, 1, 0),
            }
            device.cmd_end_rendering(commands);
        }
    }

    fn set(&self, command: &Command) -> vk::DescriptorSet {
        let (device, layouts) = (&self.host.device().device, [self.set_layout]);
        let info = vk::DescriptorSetAllocateInfo::default().descriptor_pool(self.pool).set_layouts(&layouts);
        // SAFETY: see the type.
        let set = unsafe { device.allocate_descriptor_sets(&info) }.unwrap()[0];
        for (binding, layout, index) in
            command.uses.iter().filter_map(|&(role, index)| Some((role.binding()?, role.layout(), index)))
        {
            let write = vk::WriteDescriptorSet::default()
                .dst_set(set)
                .dst_binding(binding as u32)
                .descriptor_type(KINDS[binding]);
            let buffer =
                self.buffers.get(index).map(|&buffer| vk::DescriptorBufferInfo { buffer, offset: 0, range: BYTES });
            let image = layout.map(|image_layout| vk::DescriptorImageInfo {
                sampler: self.sampler,
                image_view: self.images[index - BUFFERS].1,
                image_layout,
            });
            let write =
                if image.is_some() { write.image_info(image.as_slice()) } else { write.buffer_info(buffer.as_slice()) };
            // SAFETY: see the type.
            unsafe { device.update_descriptor_sets(&[write], &[]) };
        }
        set
    }

    fn pipeline(&self, (input, [has_output, has_vertices, has_color]): (Role, [bool; 3])) -> vk::Pipeline {
        use {shaderc::ShaderKind, vk::ShaderStageFlags as Flags};
        let device = &self.host.device().device;
        let (declaration, value) = match input {
            Role::Storage(_) => ("layout(binding = 0) readonly buffer B { vec4 given; };", "given"),
            Role::Uniform(_) => ("layout(binding = 1) uniform B { vec4 given; };", "given"),
            _ => ("layout(binding = 2) uniform sampler2D given;", "textureLod(given, vec2(0), 0)"),
        };
        let shader = |kind, flags, stage, declared: &str, target: &str, more: &str| {
            let (declaration, value) = if input.mask().0 == stage { (declaration, value) } else { ("", "vec4(1)") };
            let source = format!("#version 460\n{declaration}{declared} void main() {{ {target} = {value}{more}; }}");
            let code =
                shaderc::Compiler::new().unwrap().compile_into_spirv(&source, kind, "test", "main", None).unwrap();
            // SAFETY: see the type.
            let module = unsafe {
                device.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(code.as_binary()), None)
            };
            vk::PipelineShaderStageCreateInfo::default().stage(flags).module(module.unwrap()).name(c"main")
        };
        let either = |has, declared| if has { declared } else { "vec4 other;" };
        let stages = match input.mask().0 {
            Stages::COMPUTE_SHADER => {
                let output = either(has_output, "layout(binding = 3) writeonly buffer O { vec4 other; };");
                vec![shader(ShaderKind::Compute, Flags::COMPUTE, Stages::COMPUTE_SHADER, output, "other", "")]
            }
            _ => vec![
                shader(
                    ShaderKind::Vertex,
                    Flags::VERTEX,
                    Stages::VERTEX_SHADER,
                    either(has_vertices, "layout(location = 0) in vec4 other;"),
                    "gl_Position",
                    " + other",
                ),
                shader(
                    ShaderKind::Fragment,
                    Flags::FRAGMENT,
                    Stages::FRAGMENT_SHADER,
                    either(has_color, "layout(location = 0) out vec4 other;"),
                    "other",
                    "",
                ),
            ],
        };

        let binding = has_vertices.then_some(vk::VertexInputBindingDescription::default().stride(16));
        let attribute = has_vertices
            .then_some(vk::VertexInputAttributeDescription::default().format(vk::Format::R32G32B32A32_SFLOAT));
        let vertices = vk::PipelineVertexInputStateCreateInfo::default()
            .vertex_binding_descriptions(binding.as_slice())
            .vertex_attribute_descriptions(attribute.as_slice());
        let assembly =
            vk::PipelineInputAssemblyStateCreateInfo::default().topology(vk::PrimitiveTopology::TRIANGLE_LIST);
        let (viewports, scissors) = ([vk::Viewport::default().width(4.0).height(4.0)], [EXTENT.into()]);
        let viewport = vk::PipelineViewportStateCreateInfo::default().viewports(&viewports).scissors(&scissors);
        let raster = vk::PipelineRasterizationStateCreateInfo::default().line_width(1.0);
        let samples =
            vk::PipelineMultisampleStateCreateInfo::default().rasterization_samples(vk::SampleCountFlags::TYPE_1);
        let (format, blend) = has_color
            .then_some((
                FORMAT,
                vk::PipelineColorBlendAttachmentState::default().color_write_mask(vk::ColorComponentFlags::RGBA),
            ))
            .unzip();
        let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(blend.as_slice());
        let mut formats = vk::PipelineRenderingCreateInfo::default().color_attachment_formats(format.as_slice());
        let graphics = vk::GraphicsPipelineCreateInfo::default()
            .stages(&stages)
            .layout(self.layout)
            .vertex_input_state(&vertices)
            .input_assembly_state(&assembly)
            .viewport_state(&viewport)
            .rasterization_state(&raster)
            .multisample_state(&samples)
            .color_blend_state(&blend)
            .push_next(&mut formats);
        let compute = vk::ComputePipelineCreateInfo::default().stage(stages[0]).layout(self.layout);
        // SAFETY: see the type.
        unsafe {
            let made = match stages.len() {
                1 => device.create_compute_pipelines(Default::default(), &[compute], None),
                _ => device.create_graphics_pipelines(Default::default(), &[graphics], None),
            };
            stages.iter().for_each(|stage| device.destroy_shader_module(stage.module, None));
            made.unwrap()[0]
        }
    }
}

impl Drop for Recorder<'_> {
    fn drop(&mut self) {
        let device = &self.host.device().device;
        // SAFETY: see the type. Each object goes before the one that it was made from.
        unsafe {
            self.pipelines.values().for_each(|&pipeline| device.destroy_pipeline(pipeline, None));
            device.destroy_descriptor_pool(self.pool, None);
            device.destroy_pipeline_layout(self.layout, None);
            device.destroy_descriptor_set_layout(self.set_layout, None);
            device.destroy_sampler(self.sampler, None);
            for &(image, view) in &self.images {
                device.destroy_image_view(view, None);
                device.destroy_image(image, None);
            }
            self.buffers.iter().for_each(|&buffer| device.destroy_buffer(buffer, None));
            self.memories.iter().for_each(|&memory| device.free_memory(memory, None));
        }
    }
}
