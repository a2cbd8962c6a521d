//! The least that can pass for a renderer: one pipeline, one frame at a time. It knows nothing of Lutin.

use std::{
    error::Error,
    ffi::{CStr, c_char},
};

use glam::Mat4;
use lutin::ash::{self, khr, vk};

pub const SIZE: [u32; 2] = [960, 540];
pub const COLOR_FORMAT: vk::Format = vk::Format::R8G8B8A8_SRGB;
pub const DEPTH_FORMAT: vk::Format = vk::Format::D32_SFLOAT;
const EXTENT: vk::Extent2D = vk::Extent2D { width: SIZE[0], height: SIZE[1] };
const PICTURE_BYTES: u64 = 4 * SIZE[0] as u64 * SIZE[1] as u64;

/// Instance 0 is the floor, 1 a pillar and the rest are steps. A cube is one strip of 14 vertices.
const VERTEX: &str = "#version 460
layout(push_constant) uniform Push { mat4 world_to_clip; };
layout(location = 0) out vec3 position;
void main() {
    vec3 corner = vec3(uvec3(0x287a, 0x02af, 0x31e3) >> gl_VertexIndex & 1u);
    float step = gl_InstanceIndex - 2;
    position = gl_InstanceIndex == 0 ? mix(vec3(-9, -1, -9), vec3(9, 0, 9), corner)
        : gl_InstanceIndex == 1 ? mix(vec3(1.3, 0, 2), vec3(1.7, 2.6, 2.4), corner)
        : mix(vec3(step - 2.5, 0, -1.3), vec3(step - 1.5, 1.6 - 0.4 * step, 1.3), corner);
    gl_Position = world_to_clip * vec4(position, 1);
}";
const FRAGMENT: &str = "#version 460
layout(location = 0) in vec3 position;
layout(location = 0) out vec4 color;
void main() {
    vec3 normal = abs(normalize(cross(dFdx(position), dFdy(position))));
    color = vec4(vec3(0.05, 0.056, 0.07) * dot(normal, vec3(0.55, 1, 0.3)) * exp(position.y / 2 - length(position.xz) / 4), 1);
}";

type Result<T> = std::result::Result<T, Box<dyn Error>>;

#[derive(Default)]
pub struct Attachment {
    pub image: vk::Image,
    pub view: vk::ImageView,
}

/// Every `unsafe` block uses objects of this one device, from one thread, while the queue is idle.
pub struct Host {
    pub instance: ash::Instance,
    pub physical_device: vk::PhysicalDevice,
    pub device: ash::Device,
    pub queue_family: u32,
    pub features: vk::PhysicalDeviceFeatures,
    pub commands: vk::CommandBuffer,
    pub color: Attachment,
    pub depth: Attachment,
    pool: vk::CommandPool,
    layout: vk::PipelineLayout,
    pipeline: vk::Pipeline,
    readback: vk::Buffer,
    /// The readback buffer's comes last.
    memories: Vec<vk::DeviceMemory>,
    _loader: ash::Entry,
}

fn if_offered(name: &'static CStr, offered: &[vk::ExtensionProperties]) -> Vec<*const c_char> {
    Vec::from_iter(offered.iter().any(|it| it.extension_name_as_c_str() == Ok(name)).then_some(name.as_ptr()))
}

impl Host {
    pub fn new() -> Result<Self> {
        // SAFETY: see the type. The features asked for are in every Vulkan 1.3 desktop driver, and otherwise this
        // fails.
        unsafe {
            let loader = ash::Entry::load()?;
            let application = vk::ApplicationInfo::default().api_version(vk::API_VERSION_1_3);
            // MoltenVK stays hidden unless the instance and the device each ask for their portability extension.
            let extensions =
                if_offered(khr::portability_enumeration::NAME, &loader.enumerate_instance_extension_properties(None)?);
            let mut info =
                vk::InstanceCreateInfo::default().application_info(&application).enabled_extension_names(&extensions);
            if !extensions.is_empty() {
                info.flags = vk::InstanceCreateFlags::ENUMERATE_PORTABILITY_KHR;
            }
            let instance = loader.create_instance(&info, None)?;
            let needed = vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE;
            let mut devices = instance.enumerate_physical_devices()?;
            devices
                .retain(|&device| instance.get_physical_device_properties(device).api_version >= vk::API_VERSION_1_3);
            let suitable = devices.into_iter().find_map(|device| {
                let families = instance.get_physical_device_queue_family_properties(device);
                Some((device, families.iter().position(|family| family.queue_flags.contains(needed))? as u32))
            });
            let (physical_device, queue_family) = suitable.ok_or("no device has Vulkan 1.3")?;

            // What Lutin needs.
            let features = vk::PhysicalDeviceFeatures::default().shader_storage_buffer_array_dynamic_indexing(true);
            let mut core = vk::PhysicalDeviceVulkan13Features::default().synchronization2(true).dynamic_rendering(true);
            let queues =
                [vk::DeviceQueueCreateInfo::default().queue_family_index(queue_family).queue_priorities(&[1.0])];
            let extensions = if_offered(
                khr::portability_subset::NAME,
                &instance.enumerate_device_extension_properties(physical_device)?,
            );
            let info = vk::DeviceCreateInfo::default()
                .enabled_extension_names(&extensions)
                .queue_create_infos(&queues)
                .enabled_features(&features)
                .push_next(&mut core);
            let device = instance.create_device(physical_device, &info, None)?;

            let pool = device
                .create_command_pool(&vk::CommandPoolCreateInfo::default().queue_family_index(queue_family), None)?;
            let commands = device.allocate_command_buffers(
                &vk::CommandBufferAllocateInfo::default().command_pool(pool).command_buffer_count(1),
            )?[0];
            let push = [vk::PushConstantRange::default().stage_flags(vk::ShaderStageFlags::VERTEX).size(64)];
            let layout = device
                .create_pipeline_layout(&vk::PipelineLayoutCreateInfo::default().push_constant_ranges(&push), None)?;
            let readback = device.create_buffer(
                &vk::BufferCreateInfo::default().size(PICTURE_BYTES).usage(vk::BufferUsageFlags::TRANSFER_DST),
                None,
            )?;
            let (color, depth, pipeline, memories) = Default::default();
            let mut host = Self {
                instance,
                physical_device,
                device,
                queue_family,
                features,
                commands,
                color,
                depth,
                pool,
                layout,
                pipeline,
                readback,
                memories,
                _loader: loader,
            };

            host.pipeline = host.make_pipeline()?;
            host.color = host.make_attachment(
                COLOR_FORMAT,
                vk::ImageUsageFlags::COLOR_ATTACHMENT | vk::ImageUsageFlags::TRANSFER_SRC,
            )?;
            host.depth = host.make_attachment(
                DEPTH_FORMAT,
                vk::ImageUsageFlags::DEPTH_STENCIL_ATTACHMENT | vk::ImageUsageFlags::SAMPLED,
            )?;
            let mappable = vk::MemoryPropertyFlags::HOST_VISIBLE | vk::MemoryPropertyFlags::HOST_COHERENT;
            let memory = host.allocate(host.device.get_buffer_memory_requirements(readback), mappable)?;
            host.device.bind_buffer_memory(readback, memory, 0)?;
            Ok(host)
        }
    }

    fn allocate(&mut self, needs: vk::MemoryRequirements, flags: vk::MemoryPropertyFlags) -> Result<vk::DeviceMemory> {
        // SAFETY: see the type.
        unsafe {
            let types = self.instance.get_physical_device_memory_properties(self.physical_device).memory_types;
            let fits = |&index: &u32| {
                needs.memory_type_bits >> index & 1 != 0 && types[index as usize].property_flags.contains(flags)
            };
            let index = (0..32).find(fits).ok_or("no memory type fits")?;
            let memory = self.device.allocate_memory(
                &vk::MemoryAllocateInfo::default().allocation_size(needs.size).memory_type_index(index),
                None,
            )?;
            self.memories.push(memory);
            Ok(memory)
        }
    }

    fn make_attachment(&mut self, format: vk::Format, usage: vk::ImageUsageFlags) -> Result<Attachment> {
        let info =
            vk::ImageCreateInfo::default().image_type(vk::ImageType::TYPE_2D).format(format).extent(EXTENT.into());
        let info = info.mip_levels(1).array_layers(1).samples(vk::SampleCountFlags::TYPE_1).usage(usage);
        // SAFETY: see the type.
        unsafe {
            let image = self.device.create_image(&info, None)?;
            let memory =
                self.allocate(self.device.get_image_memory_requirements(image), vk::MemoryPropertyFlags::DEVICE_LOCAL)?;
            self.device.bind_image_memory(image, memory, 0)?;
            let info =
                vk::ImageViewCreateInfo::default().image(image).view_type(vk::ImageViewType::TYPE_2D).format(format);
            Ok(Attachment { image, view: self.device.create_image_view(&info.subresource_range(whole(format)), None)? })
        }
    }

    fn make_pipeline(&self) -> Result<vk::Pipeline> {
        let compiler = shaderc::Compiler::new()?;
        let stage = |source, kind, stage| -> Result<_> {
            let code = compiler.compile_into_spirv(source, kind, "host", "main", None)?;
            // SAFETY: the code is shaderc's output.
            let module = unsafe {
                self.device.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(code.as_binary()), None)?
            };
            Ok(vk::PipelineShaderStageCreateInfo::default().stage(stage).module(module).name(c"main"))
        };
        let stages = [
            stage(VERTEX, shaderc::ShaderKind::Vertex, vk::ShaderStageFlags::VERTEX)?,
            stage(FRAGMENT, shaderc::ShaderKind::Fragment, vk::ShaderStageFlags::FRAGMENT)?,
        ];
        let vertices = vk::PipelineVertexInputStateCreateInfo::default();
        let assembly =
            vk::PipelineInputAssemblyStateCreateInfo::default().topology(vk::PrimitiveTopology::TRIANGLE_STRIP);
        let viewports = [vk::Viewport::default().width(SIZE[0] as f32).height(SIZE[1] as f32).max_depth(1.0)];
        let scissors = [EXTENT.into()];
        let viewport = vk::PipelineViewportStateCreateInfo::default().viewports(&viewports).scissors(&scissors);
        let raster = vk::PipelineRasterizationStateCreateInfo::default().line_width(1.0);
        let samples =
            vk::PipelineMultisampleStateCreateInfo::default().rasterization_samples(vk::SampleCountFlags::TYPE_1);
        let depth = vk::PipelineDepthStencilStateCreateInfo::default().depth_test_enable(true).depth_write_enable(true);
        let depth = depth.depth_compare_op(vk::CompareOp::LESS);
        let writes = [vk::PipelineColorBlendAttachmentState::default().color_write_mask(vk::ColorComponentFlags::RGBA)];
        let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&writes);
        let mut formats = vk::PipelineRenderingCreateInfo::default()
            .color_attachment_formats(&[COLOR_FORMAT])
            .depth_attachment_format(DEPTH_FORMAT);
        let info = vk::GraphicsPipelineCreateInfo::default()
            .stages(&stages)
            .vertex_input_state(&vertices)
            .input_assembly_state(&assembly)
            .viewport_state(&viewport)
            .rasterization_state(&raster)
            .multisample_state(&samples)
            .depth_stencil_state(&depth)
            .color_blend_state(&blend)
            .layout(self.layout)
            .push_next(&mut formats);
        // SAFETY: see the type. A module is not needed once its pipeline is made.
        unsafe {
            let made = self.device.create_graphics_pipelines(vk::PipelineCache::null(), &[info], None);
            stages.iter().for_each(|stage| self.device.destroy_shader_module(stage.module, None));
            Ok(made.map_err(|(_, error)| error)?[0])
        }
    }

    /// Draws the scene, calls `more` to record the rest of the frame, submits it and waits.
    pub fn frame<E: Error + 'static>(
        &self,
        world_to_clip: Mat4,
        more: impl FnOnce() -> std::result::Result<(), E>,
    ) -> Result<()> {
        use vk::{AccessFlags2 as Access, ImageLayout as Layout, PipelineStageFlags2 as Stages};
        // The last frame has been waited for, so these transitions wait for nothing.
        let ready = |image, format, layout, stages, access| {
            let barrier = vk::ImageMemoryBarrier2::default().image(image).subresource_range(whole(format));
            barrier.new_layout(layout).dst_stage_mask(stages).dst_access_mask(access)
        };
        let tests = Stages::EARLY_FRAGMENT_TESTS | Stages::LATE_FRAGMENT_TESTS;
        let barriers = [
            ready(
                self.color.image,
                COLOR_FORMAT,
                Layout::COLOR_ATTACHMENT_OPTIMAL,
                Stages::COLOR_ATTACHMENT_OUTPUT,
                Access::COLOR_ATTACHMENT_WRITE,
            ),
            ready(
                self.depth.image,
                DEPTH_FORMAT,
                Layout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
                tests,
                Access::DEPTH_STENCIL_ATTACHMENT_WRITE,
            ),
        ];
        let clear = |view, layout, value| {
            vk::RenderingAttachmentInfo::default()
                .image_view(view)
                .image_layout(layout)
                .load_op(vk::AttachmentLoadOp::CLEAR)
                .clear_value(value)
        };
        let night = vk::ClearValue { color: vk::ClearColorValue { float32: [0.002, 0.003, 0.006, 1.0] } };
        let farthest = vk::ClearValue { depth_stencil: vk::ClearDepthStencilValue { depth: 1.0, stencil: 0 } };
        let color = [clear(self.color.view, barriers[0].new_layout, night)];
        let depth = clear(self.depth.view, barriers[1].new_layout, farthest);
        let rendering = vk::RenderingInfo::default()
            .render_area(EXTENT.into())
            .layer_count(1)
            .color_attachments(&color)
            .depth_attachment(&depth);

        self.submit(|device, commands| {
            // SAFETY: see the type. `submit` has begun the command buffer.
            unsafe {
                device.cmd_pipeline_barrier2(commands, &vk::DependencyInfo::default().image_memory_barriers(&barriers));
                device.cmd_begin_rendering(commands, &rendering);
                device.cmd_bind_pipeline(commands, vk::PipelineBindPoint::GRAPHICS, self.pipeline);
                device.cmd_push_constants(
                    commands,
                    self.layout,
                    vk::ShaderStageFlags::VERTEX,
                    0,
                    bytemuck::bytes_of(&world_to_clip),
                );
                device.cmd_draw(commands, 14, 6, 0, 0);
                device.cmd_end_rendering(commands);
            }
            Ok(more()?)
        })
    }

    /// The last frame's colour image.
    pub fn pixels(&self) -> Result<Vec<u8>> {
        use vk::{AccessFlags2 as Access, ImageLayout as Layout, PipelineStageFlags2 as Stages};
        let to_copy = vk::ImageMemoryBarrier2::default().image(self.color.image).subresource_range(whole(COLOR_FORMAT));
        let to_copy =
            to_copy.src_stage_mask(Stages::COLOR_ATTACHMENT_OUTPUT).src_access_mask(Access::COLOR_ATTACHMENT_WRITE);
        let to_copy = to_copy.dst_stage_mask(Stages::COPY).dst_access_mask(Access::TRANSFER_READ);
        let to_copy = [to_copy.old_layout(Layout::COLOR_ATTACHMENT_OPTIMAL).new_layout(Layout::TRANSFER_SRC_OPTIMAL)];
        let to_host =
            vk::MemoryBarrier2::default().src_stage_mask(Stages::COPY).src_access_mask(Access::TRANSFER_WRITE);
        let to_host = [to_host.dst_stage_mask(Stages::HOST).dst_access_mask(Access::HOST_READ)];
        let layers = vk::ImageSubresourceLayers::default().aspect_mask(vk::ImageAspectFlags::COLOR).layer_count(1);
        let region = [vk::BufferImageCopy::default().image_subresource(layers).image_extent(EXTENT.into())];
        // SAFETY: see the type. The mapping is coherent, covers the picture, and is read after the copy has finished.
        unsafe {
            self.submit(|device, commands| {
                device.cmd_pipeline_barrier2(commands, &vk::DependencyInfo::default().image_memory_barriers(&to_copy));
                device.cmd_copy_image_to_buffer(
                    commands,
                    self.color.image,
                    Layout::TRANSFER_SRC_OPTIMAL,
                    self.readback,
                    &region,
                );
                device.cmd_pipeline_barrier2(commands, &vk::DependencyInfo::default().memory_barriers(&to_host));
                Ok(())
            })?;
            let memory = self.memories[self.memories.len() - 1];
            let mapped = self.device.map_memory(memory, 0, PICTURE_BYTES, Default::default())?;
            let pixels = std::slice::from_raw_parts(mapped.cast::<u8>(), PICTURE_BYTES as usize).to_vec();
            self.device.unmap_memory(memory);
            Ok(pixels)
        }
    }

    fn submit(&self, record: impl FnOnce(&ash::Device, vk::CommandBuffer) -> Result<()>) -> Result<()> {
        // SAFETY: see the type. It returns only when the queue is idle again.
        unsafe {
            let queue = self.device.get_device_queue(self.queue_family, 0);
            self.device.reset_command_pool(self.pool, Default::default())?;
            self.device.begin_command_buffer(self.commands, &Default::default())?;
            record(&self.device, self.commands)?;
            self.device.end_command_buffer(self.commands)?;
            self.device.queue_submit(
                queue,
                &[vk::SubmitInfo::default().command_buffers(&[self.commands])],
                vk::Fence::null(),
            )?;
            Ok(self.device.queue_wait_idle(queue)?)
        }
    }
}

fn whole(format: vk::Format) -> vk::ImageSubresourceRange {
    let aspect = if format == DEPTH_FORMAT { vk::ImageAspectFlags::DEPTH } else { vk::ImageAspectFlags::COLOR };
    vk::ImageSubresourceRange::default().aspect_mask(aspect).level_count(1).layer_count(1)
}

impl Drop for Host {
    fn drop(&mut self) {
        // SAFETY: see the type. Destroying a null handle does nothing.
        unsafe {
            for attachment in [&self.color, &self.depth] {
                self.device.destroy_image_view(attachment.view, None);
                self.device.destroy_image(attachment.image, None);
            }
            self.device.destroy_buffer(self.readback, None);
            self.memories.iter().for_each(|&memory| self.device.free_memory(memory, None));
            self.device.destroy_pipeline(self.pipeline, None);
            self.device.destroy_pipeline_layout(self.layout, None);
            self.device.destroy_command_pool(self.pool, None);
            self.device.destroy_device(None);
            self.instance.destroy_instance(None);
        }
    }
}
