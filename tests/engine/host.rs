//! A host renderer for tests, with two frames in flight and the layer on. All it draws is a wall over its left half.
#![allow(unsafe_code, reason = "a host renderer calls Vulkan itself")]

use std::{ffi::c_void, sync::Mutex};

use lutin::{
    Gpu, HostDevice, HostImage, SampleCount,
    ash::{self, ext, vk},
};
use vk::{AccessFlags2 as Access, ImageAspectFlags as Aspect, ImageLayout as Layout, PipelineStageFlags2 as Stages};

use crate::rig::LinearImage;

pub const SIDE: u32 = 100;
pub const FRAMES_IN_FLIGHT: usize = 2;
const LAYER: &std::ffi::CStr = c"VK_LAYER_KHRONOS_validation";
const COLOR_FORMAT: vk::Format = vk::Format::R8G8B8A8_SRGB;

/// The square images of one view.
pub struct Target {
    pub side: u32,
    pub color: HostImage,
    pub depth: HostImage,
    /// What a multisampled colour image is resolved to.
    resolved: Option<HostImage>,
    memories: Vec<vk::DeviceMemory>,
    /// Until its first frame, its images have no layout.
    is_new: bool,
}

/// Every `unsafe` block uses this one device from one thread, and reuses a command buffer only after its fence.
/// Dropping it fails the test if the layer has said anything.
pub struct Host {
    /// The first is [`SIDE`] pixels wide.
    pub targets: Vec<Target>,
    pub samples: SampleCount,
    depth_format: vk::Format,
    host: HostDevice,
    pool: vk::CommandPool,
    slots: Vec<(vk::CommandBuffer, vk::Fence)>,
    submitted: usize,
    readback: vk::Buffer,
    readback_memory: vk::DeviceMemory,
    messenger: vk::DebugUtilsMessengerEXT,
    log: &'static Mutex<Vec<String>>,
    loader: &'static ash::Entry,
}

unsafe extern "system" fn receive(
    _: vk::DebugUtilsMessageSeverityFlagsEXT,
    _: vk::DebugUtilsMessageTypeFlagsEXT,
    data: *const vk::DebugUtilsMessengerCallbackDataEXT<'_>,
    log: *mut c_void,
) -> vk::Bool32 {
    // SAFETY: the layer passes valid data, and `log` is the host's, which is never freed.
    let (text, log) = unsafe { ((*data).message_as_c_str(), &*log.cast::<Mutex<Vec<String>>>()) };
    // SAFETY: as above.
    if unsafe { (*data).message_id_name_as_c_str() } != Some(c"WARNING-vkGetDeviceProcAddr-device") {
        log.lock().unwrap().push(format!("{text:?}"));
    }
    vk::FALSE
}

pub fn range(aspect: Aspect) -> vk::ImageSubresourceRange {
    vk::ImageSubresourceRange::default().aspect_mask(aspect).level_count(1).layer_count(1)
}

fn square(side: u32) -> vk::Extent2D {
    vk::Extent2D { width: side, height: side }
}

pub fn allocate(host: &HostDevice, needs: vk::MemoryRequirements, flags: vk::MemoryPropertyFlags) -> vk::DeviceMemory {
    // SAFETY: see `Host`.
    unsafe {
        let types = host.instance.get_physical_device_memory_properties(host.physical_device).memory_types;
        let fits = |&i: &u32| needs.memory_type_bits >> i & 1 != 0 && types[i as usize].property_flags.contains(flags);
        let info = vk::MemoryAllocateInfo::default().memory_type_index((0..32).find(fits).unwrap());
        host.device.allocate_memory(&info.allocation_size(needs.size), None).unwrap()
    }
}

impl Host {
    pub fn new(depth_format: vk::Format) -> Self {
        Self::multisampled(depth_format, SampleCount::One)
    }

    pub fn multisampled(depth_format: vk::Format, samples: SampleCount) -> Self {
        let log = &*Box::leak(Box::new(Mutex::new(Vec::new())));
        let settings = [
            (c"validate_sync", &vk::TRUE),
            (c"syncval_shader_accesses_heuristic", &vk::TRUE),
            (c"enable_message_limit", &vk::FALSE),
        ];
        let settings = settings.map(|(name, value)| vk::LayerSettingEXT {
            value_count: 1,
            p_values: std::ptr::from_ref(value).cast(),
            ..vk::LayerSettingEXT::default().layer_name(LAYER).setting_name(name).ty(vk::LayerSettingTypeEXT::BOOL32)
        });
        let mut settings = vk::LayerSettingsCreateInfoEXT::default().settings(&settings);
        let (layers, extensions) = ([LAYER.as_ptr()], [ext::debug_utils::NAME.as_ptr()]);
        let application = vk::ApplicationInfo::default().api_version(vk::API_VERSION_1_3);
        let info = vk::InstanceCreateInfo::default().application_info(&application).push_next(&mut settings);
        let info = info.enabled_layer_names(&layers).enabled_extension_names(&extensions);
        let listener = vk::DebugUtilsMessengerCreateInfoEXT::default()
            .message_severity(
                vk::DebugUtilsMessageSeverityFlagsEXT::WARNING | vk::DebugUtilsMessageSeverityFlagsEXT::ERROR,
            )
            .message_type(vk::DebugUtilsMessageTypeFlagsEXT::VALIDATION)
            .pfn_user_callback(Some(receive))
            .user_data(std::ptr::from_ref(log).cast_mut().cast());
        // No more than the manual asks for.
        let features = vk::PhysicalDeviceFeatures::default().shader_storage_buffer_array_dynamic_indexing(true);
        let mut core = vk::PhysicalDeviceVulkan13Features::default().synchronization2(true).dynamic_rendering(true);
        let queues = [vk::DeviceQueueCreateInfo::default().queue_priorities(&[1.0])];
        let wanted = vk::DeviceCreateInfo::default().queue_create_infos(&queues).enabled_features(&features);

        // SAFETY: see the type.
        let mut this = unsafe {
            let loader = &*Box::leak(Box::new(ash::Entry::load().unwrap()));
            let instance = loader.create_instance(&info, None).unwrap();
            let utils = ext::debug_utils::Instance::new(loader, &instance);
            let messenger = utils.create_debug_utils_messenger(&listener, None).unwrap();
            let physical = instance.enumerate_physical_devices().unwrap()[0];
            let device = instance.create_device(physical, &wanted.push_next(&mut core), None).unwrap();

            let reusable = vk::CommandPoolCreateInfo::default().flags(vk::CommandPoolCreateFlags::RESET_COMMAND_BUFFER);
            let pool = device.create_command_pool(&reusable, None).unwrap();
            let buffers = vk::CommandBufferAllocateInfo::default().command_pool(pool);
            let buffers = device.allocate_command_buffers(&buffers.command_buffer_count(FRAMES_IN_FLIGHT as u32));
            let signalled = vk::FenceCreateInfo::default().flags(vk::FenceCreateFlags::SIGNALED);
            let slots = buffers.unwrap().into_iter().map(|it| (it, device.create_fence(&signalled, None).unwrap()));

            let host = HostDevice::new(&instance, physical, &device, 0, features);
            let info = vk::BufferCreateInfo::default().usage(vk::BufferUsageFlags::TRANSFER_DST);
            let readback = device.create_buffer(&info.size((4 * SIDE * SIDE).into()), None).unwrap();
            let mappable = vk::MemoryPropertyFlags::HOST_VISIBLE | vk::MemoryPropertyFlags::HOST_COHERENT;
            let readback_memory = allocate(&host, device.get_buffer_memory_requirements(readback), mappable);
            device.bind_buffer_memory(readback, readback_memory, 0).unwrap();

            Self {
                targets: Vec::new(),
                samples,
                depth_format,
                host,
                pool,
                slots: slots.collect(),
                submitted: 0,
                readback,
                readback_memory,
                messenger,
                log,
                loader,
            }
        };
        this.add_target(SIDE);
        this
    }

    pub fn add_target(&mut self, side: u32) {
        use vk::ImageUsageFlags as Usage;
        assert!(side <= SIDE, "the readback buffer holds no more");
        let (device, mut memories) = (&self.host.device, Vec::new());
        let mut image = |format, aspect, usage, samples: SampleCount| {
            let samples = vk::SampleCountFlags::from_raw(samples as u32);
            let info = vk::ImageCreateInfo::default().image_type(vk::ImageType::TYPE_2D).format(format).usage(usage);
            let info = info.extent(square(side).into()).mip_levels(1).array_layers(1).samples(samples);
            // SAFETY: see the type.
            unsafe {
                let image = device.create_image(&info, None).unwrap();
                let memory = allocate(&self.host, device.get_image_memory_requirements(image), Default::default());
                device.bind_image_memory(image, *memories.push_mut(memory), 0).unwrap();
                let info = vk::ImageViewCreateInfo::default().image(image).view_type(vk::ImageViewType::TYPE_2D);
                let view = device.create_image_view(&info.format(format).subresource_range(range(aspect)), None);
                HostImage::new(image, view.unwrap(), format)
            }
        };
        let usage = Usage::COLOR_ATTACHMENT | Usage::TRANSFER_SRC | Usage::SAMPLED;
        let color = image(COLOR_FORMAT, Aspect::COLOR, usage, self.samples);
        let depth =
            image(self.depth_format, Aspect::DEPTH, Usage::DEPTH_STENCIL_ATTACHMENT | Usage::SAMPLED, self.samples);
        let resolved = (self.samples != SampleCount::One)
            .then(|| image(COLOR_FORMAT, Aspect::COLOR, usage | Usage::TRANSFER_DST, SampleCount::One));
        self.targets.push(Target { side, color, depth, resolved, memories, is_new: true });
    }

    /// Waits for every frame, and destroys every target's images and their views.
    pub fn destroy_targets(&mut self) {
        let device = &self.host.device;
        // SAFETY: the device is idle first, and each object goes before the one that it was made from.
        unsafe {
            device.device_wait_idle().unwrap();
            for target in self.targets.drain(..) {
                for attachment in [target.color, target.depth].into_iter().chain(target.resolved) {
                    device.destroy_image_view(attachment.view, None);
                    device.destroy_image(attachment.image, None);
                }
                target.memories.iter().for_each(|&memory| device.free_memory(memory, None));
            }
        }
    }

    /// The handles and function tables that [`gpu`](Self::gpu) gives to Lutin.
    pub fn device(&self) -> &HostDevice {
        &self.host
    }

    /// It and its renderers must be dropped after [`picture`](Self::picture), and before the host.
    pub fn gpu(&self) -> Gpu {
        // SAFETY: the device is as described, and each test keeps to that order.
        unsafe { Gpu::from_host(&self.host) }.unwrap()
    }

    /// Clears each target to black at depth `farthest`, puts up the wall at depth `wall`, and lets `more` record the
    /// rest.
    pub fn frame(&mut self, depths: [f32; 2], more: impl FnOnce(vk::CommandBuffer)) {
        self.submit(|this, commands| {
            this.targets.iter().for_each(|target| this.clear(commands, target, depths));
            more(commands);
        });
        self.targets.iter_mut().for_each(|target| target.is_new = false);
    }

    fn clear(&self, commands: vk::CommandBuffer, target: &Target, [farthest, wall]: [f32; 2]) {
        let (device, extent) = (&self.host.device, square(target.side));
        let has_stencil = self.depth_format == vk::Format::D32_SFLOAT_S8_UINT;
        // As the manual says, each image is taken to have just been drawn to.
        let barriers = [
            (
                target.color,
                Aspect::COLOR,
                Layout::COLOR_ATTACHMENT_OPTIMAL,
                Stages::COLOR_ATTACHMENT_OUTPUT,
                Access::COLOR_ATTACHMENT_WRITE,
            ),
            (
                target.depth,
                if has_stencil { Aspect::DEPTH | Aspect::STENCIL } else { Aspect::DEPTH },
                Layout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
                Stages::EARLY_FRAGMENT_TESTS | Stages::LATE_FRAGMENT_TESTS,
                Access::DEPTH_STENCIL_ATTACHMENT_WRITE,
            ),
        ]
        .map(|(it, aspect, layout, stages, access)| {
            let barrier = vk::ImageMemoryBarrier2::default().image(it.image).subresource_range(range(aspect));
            let barrier =
                barrier.src_stage_mask(stages).src_access_mask(access).dst_stage_mask(stages).dst_access_mask(access);
            barrier.old_layout(if target.is_new { Layout::UNDEFINED } else { layout }).new_layout(layout)
        });
        let at = |depth| vk::ClearValue { depth_stencil: vk::ClearDepthStencilValue { depth, stencil: 0 } };
        let cleared = |view, layout| {
            vk::RenderingAttachmentInfo::default()
                .image_view(view)
                .image_layout(layout)
                .load_op(vk::AttachmentLoadOp::CLEAR)
        };
        let color = [cleared(target.color.view, barriers[0].new_layout)];
        let depth = cleared(target.depth.view, barriers[1].new_layout).clear_value(at(farthest));
        let rendering = vk::RenderingInfo::default().render_area(extent.into()).layer_count(1);
        let wall = vk::ClearAttachment::default().aspect_mask(Aspect::DEPTH).clear_value(at(wall));
        let left = vk::ClearRect::default().rect(extent.width(target.side / 2).into()).layer_count(1);
        // SAFETY: see the type.
        unsafe {
            device.cmd_pipeline_barrier2(commands, &vk::DependencyInfo::default().image_memory_barriers(&barriers));
            device.cmd_begin_rendering(commands, &rendering.color_attachments(&color).depth_attachment(&depth));
            device.cmd_clear_attachments(commands, &[wall], &[left]);
            device.cmd_end_rendering(commands);
        }
    }

    /// Of the first target.
    pub fn picture(&mut self) -> LinearImage {
        self.picture_of(0)
    }

    /// Waits for every frame, and reads the last.
    pub fn picture_of(&mut self, target: usize) -> LinearImage {
        let Target { side, color: HostImage { image, .. }, resolved, .. } = self.targets[target];
        let (extent, readback) = (square(side).into(), self.readback);
        let to_copy = vk::ImageMemoryBarrier2::default()
            .image(image)
            .subresource_range(range(Aspect::COLOR))
            .src_stage_mask(Stages::COLOR_ATTACHMENT_OUTPUT)
            .src_access_mask(Access::COLOR_ATTACHMENT_WRITE)
            .old_layout(Layout::COLOR_ATTACHMENT_OPTIMAL)
            .dst_stage_mask(Stages::COPY | Stages::RESOLVE)
            .dst_access_mask(Access::TRANSFER_READ)
            .new_layout(Layout::TRANSFER_SRC_OPTIMAL);
        let back = to_copy
            .src_stage_mask(to_copy.dst_stage_mask)
            .src_access_mask(Access::NONE)
            .old_layout(to_copy.new_layout)
            .dst_stage_mask(to_copy.src_stage_mask)
            .dst_access_mask(to_copy.src_access_mask)
            .new_layout(to_copy.old_layout);
        let to_host =
            vk::MemoryBarrier2::default().src_stage_mask(Stages::COPY).src_access_mask(Access::TRANSFER_WRITE);
        let to_host = to_host.dst_stage_mask(Stages::HOST).dst_access_mask(Access::HOST_READ);
        let layers = vk::ImageSubresourceLayers::default().aspect_mask(Aspect::COLOR).layer_count(1);
        let region = vk::BufferImageCopy::default().image_subresource(layers).image_extent(extent);
        // SAFETY: see the type. The mapping is coherent, covers the picture, and is read once the device is idle.
        unsafe {
            self.submit(|this, commands| {
                let device = &this.host.device;
                let pass = |barrier| {
                    device.cmd_pipeline_barrier2(
                        commands,
                        &vk::DependencyInfo::default().image_memory_barriers(&[barrier]),
                    );
                };
                pass(to_copy);
                if let Some(HostImage { image: target, .. }) = resolved {
                    let (layout, write) = (Layout::TRANSFER_DST_OPTIMAL, Access::TRANSFER_WRITE);
                    pass(to_copy.image(target).old_layout(Layout::UNDEFINED).new_layout(layout).dst_access_mask(write));
                    let whole = vk::ImageResolve::default().src_subresource(layers).dst_subresource(layers);
                    let whole = [whole.extent(extent)];
                    device.cmd_resolve_image(commands, image, to_copy.new_layout, target, layout, &whole);
                    pass(
                        to_copy.image(target).old_layout(layout).src_stage_mask(Stages::RESOLVE).src_access_mask(write),
                    );
                }
                let image = resolved.map_or(image, |resolved| resolved.image);
                device.cmd_copy_image_to_buffer(commands, image, to_copy.new_layout, readback, &[region]);
                pass(back);
                device.cmd_pipeline_barrier2(commands, &vk::DependencyInfo::default().memory_barriers(&[to_host]));
            });
            let device = &self.host.device;
            device.device_wait_idle().unwrap();
            let mapped = device.map_memory(self.readback_memory, 0, vk::WHOLE_SIZE, Default::default()).unwrap();
            let rgba = std::slice::from_raw_parts(mapped.cast(), (4 * side * side) as usize);
            let picture = LinearImage::from_srgb(side as usize, rgba);
            device.unmap_memory(self.readback_memory);
            picture
        }
    }

    /// Records commands that are never submitted, and returns what the layer says of them. No frame may be in flight.
    pub fn dry_run(&self, record: impl FnOnce(vk::CommandBuffer)) -> Vec<String> {
        let (device, (commands, _)) = (&self.host.device, self.slots[0]);
        // SAFETY: see the type.
        unsafe {
            device.begin_command_buffer(commands, &Default::default()).unwrap();
            record(commands);
            device.end_command_buffer(commands).unwrap();
            device.reset_command_buffer(commands, Default::default()).unwrap();
        }
        std::mem::take(&mut self.log.lock().unwrap())
    }

    fn submit(&mut self, record: impl FnOnce(&Self, vk::CommandBuffer)) {
        let (device, (commands, fence)) = (&self.host.device, self.slots[self.submitted % FRAMES_IN_FLIGHT]);
        // SAFETY: see the type.
        unsafe {
            device.wait_for_fences(&[fence], true, u64::MAX).unwrap();
            device.reset_fences(&[fence]).unwrap();
            device.begin_command_buffer(commands, &Default::default()).unwrap();
            record(self, commands);
            device.end_command_buffer(commands).unwrap();
            let queue = device.get_device_queue(0, 0);
            device.queue_submit(queue, &[vk::SubmitInfo::default().command_buffers(&[commands])], fence).unwrap();
        }
        self.submitted += 1;
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        self.destroy_targets();
        let HostDevice { instance, device, .. } = &self.host;
        // SAFETY: the device is idle by now, and each object goes before the one that it was made from.
        unsafe {
            device.destroy_buffer(self.readback, None);
            device.free_memory(self.readback_memory, None);
            self.slots.iter().for_each(|&(_, fence)| device.destroy_fence(fence, None));
            device.destroy_command_pool(self.pool, None);
            device.destroy_device(None);
            ext::debug_utils::Instance::new(self.loader, instance).destroy_debug_utils_messenger(self.messenger, None);
            instance.destroy_instance(None);
        }
        let log = self.log.lock().unwrap();
        assert!(log.is_empty() || std::thread::panicking(), "{log:#?}");
    }
}
