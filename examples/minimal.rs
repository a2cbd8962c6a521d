//! The whole idea of Lutin in one file of raw Vulkan: `cargo run --example minimal -- [PICTURE.png] [--validate]`.
//!
//! Particles live in two buffers that trade roles. Each frame, a compute shader reads one and writes the other, then a
//! geometry shader turns what was written into sprites. The CPU never waits between frames, so only the five barriers
//! in the `record_` functions keep the passes apart. Remove one and run with `--validate` to see why.
//!
//! `two_queues.rs` goes on from here, and borrows the items that are `pub(crate)`.

#![allow(unsafe_code, reason = "this example calls Vulkan directly")]

use std::ffi::{CStr, c_void};
use std::sync::atomic::{AtomicU32, Ordering};
use std::{path::Path, process::ExitCode};

use ash::vk::{self, AccessFlags2 as Access, ImageLayout as Layout, PipelineStageFlags2 as Stage};
use ash::vk::{BufferUsageFlags as Usage, CommandBuffer, MemoryPropertyFlags as Memory, ShaderStageFlags};
use ash::{Device, Entry, Instance, ext, khr};
use shaderc::ShaderKind;

pub(crate) type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;
type Destroy<T> = unsafe fn(&Device, T, Option<&vk::AllocationCallbacks>);
type Shader = vk::PipelineShaderStageCreateInfo<'static>;

const PARTICLES: u32 = 30_000;
const GROUP_SIZE: u32 = 128;
pub(crate) const FRAMES: u32 = 100;
const SIZE: vk::Extent2D = vk::Extent2D { width: 1280, height: 720 };
/// Every device can blend into this format, and it has the range that additive light needs.
const FORMAT: vk::Format = vk::Format::R16G16B16A16_SFLOAT;
const PIXEL_BYTES: u64 = SIZE.width as u64 * SIZE.height as u64 * 8;
/// A timestamp is written before, between and after the two passes.
const STAMPS: u32 = 3;

const PARTICLE_BYTES: u64 = 32;
const COMMON: &str = "
struct Particle { vec3 position; float age; vec3 velocity; float lifetime; };
struct Sprite { vec3 head; vec3 tail; vec3 color; };
const uint JETS = 9;";

const COMPUTE: &str = "
layout(local_size_x = GROUP_SIZE) in;
layout(set = 0, binding = 0) readonly buffer Old { Particle old[]; };
layout(set = 1, binding = 0) writeonly buffer New { Particle new[]; };
layout(push_constant) uniform Push { uint frame; };
const float STEP = 1.0 / 30.0;

float random(inout uint state) {
    state = state * 747796405u + 2891336453u;
    state = (state ^ (state >> 16)) * 0x85ebca6bu;
    return float(state >> 8) / 16777216.0;
}
void main() {
    uint id = gl_GlobalInvocationID.x, seed = id + frame * PARTICLES;
    if (id >= PARTICLES) return;
    // Device memory starts undefined, so frame 0 reads nothing. A negative age counts down to a staggered birth.
    Particle p = Particle(vec3(0), -3.0 * random(seed), vec3(0), 0.0);
    if (frame > 0) p = old[id];
    float dt = STEP;
    p.age += dt;
    if (p.age >= p.lifetime) {
        dt = STEP * random(seed);  // Born part-way through the step, or the jets would leave in visible pulses.
        float turn = 6.2832 * float(id % JETS) / float(JETS) + 0.5 * (float(frame) * STEP - dt);
        vec3 scatter = normalize(vec3(random(seed), random(seed), random(seed)) - 0.499) * pow(random(seed), 3.0);
        p = Particle(vec3(0), dt, vec3(2.0 * cos(turn), 8.5, 2.0 * sin(turn)) + 0.9 * scatter, 2.2 + random(seed));
    }
    const vec3 gravity = vec3(0, -9.81, 0);
    p.position += (p.velocity + 0.5 * gravity * dt) * dt;
    p.velocity += gravity * dt;
    if (p.position.y < 0.0) {
        p.position.y *= -0.3;
        p.velocity = p.velocity * vec3(0.6, -0.1 - 0.3 * random(seed), 0.6);
        p.velocity.xz += vec2(random(seed), random(seed)) - 0.5;
    }
    new[id] = p;
}";

const VERTEX: &str = "
layout(set = 1, binding = 0) readonly buffer New { Particle new[]; };
layout(location = 0) out Sprite sprite;

// The camera looks down by 16 degrees, from 12 metres away. In its space, Y is down and Z is depth.
vec3 to_view(vec3 p) { return mat3(1, 0, 0, 0, -0.961, -0.276, 0, 0.276, -0.961) * p + vec3(0, 0.9, 12); }
void main() {
    Particle p = new[gl_VertexIndex];
    vec3 hue = 0.52 + 0.48 * cos(6.2832 * (float(uint(gl_VertexIndex) % JETS) / float(JETS) + vec3(0, 0.33, 0.67)));
    vec3 color = mix(vec3(0.5, 0.25, 0.08), 0.03 + 0.8 * hue * hue, smoothstep(0.0, 0.5, p.age));
    float fade = p.age > 0.0 ? 1.0 - smoothstep(0.7, 1.0, p.age / p.lifetime) : 0.0;
    sprite = Sprite(to_view(p.position), to_view(p.position - 0.02 * p.velocity), color * fade);
}";

const GEOMETRY: &str = "
layout(points) in;
layout(triangle_strip, max_vertices = 4) out;
layout(location = 0) in Sprite sprite[];
layout(location = 0) out vec3 color;
layout(location = 1) out vec2 corner;

// One point becomes a quad that faces the camera and is stretched along the particle's path.
void main() {
    vec2 along = 0.013 * normalize(sprite[0].head.xy - sprite[0].tail.xy + 1e-6), across = vec2(-along.y, along.x);
    for (int i = 0; i < 4; i++) {
        vec2 side = vec2(i & 1, i >> 1) * 2.0 - 1.0;
        vec3 view = (side.y > 0.0 ? sprite[0].head : sprite[0].tail) + vec3(side.x * across + side.y * along, 0);
        gl_Position = vec4(view.xy * 3.0 / vec2(ASPECT, 1), view.z - 0.1, view.z);
        color = sprite[0].color;
        corner = side;
        EmitVertex();
    }
}";

const FRAGMENT: &str = "
layout(location = 0) in vec3 color;
layout(location = 1) in vec2 corner;
layout(location = 0) out vec4 light;
void main() { light = vec4(color * pow(max(1.0 - dot(corner, corner), 0.0), 2.0), 0); }";

/// Steps that undo the setup. They run in reverse on every way out, so each object goes before what it depends on.
#[derive(Default)]
struct Cleanup(Vec<Box<dyn FnOnce()>>);

impl Drop for Cleanup {
    fn drop(&mut self) {
        self.0.drain(..).rev().for_each(|step| step());
    }
}

pub(crate) struct Gpu {
    pub(crate) device: Device,
    pub(crate) queue: vk::Queue,
    pub(crate) family: u32,
    /// Another family that the device has a queue of, if one was asked for.
    #[allow(dead_code, reason = "only `two_queues.rs` asks for one")]
    pub(crate) second_family: Option<u32>,
    memory: vk::PhysicalDeviceMemoryProperties,
    timestamp_bits: u32,
    nanoseconds_per_tick: f32,
    cleanup: Cleanup,
    /// Keeps the Vulkan library loaded. Fields drop in order, so it outlives `cleanup`.
    _entry: Entry,
}

/// What a frame refers to. The `Gpu` that made these handles owns them.
pub(crate) struct Scene {
    pub(crate) particles: Vec<vk::Buffer>,
    sets: Vec<vk::DescriptorSet>,
    layout: vk::PipelineLayout,
    simulate: vk::Pipeline,
    draw: vk::Pipeline,
    target: vk::Image,
    view: vk::ImageView,
    queries: vk::QueryPool,
    /// Where the last picture is copied to, for the CPU.
    pixels: (vk::Buffer, vk::DeviceMemory),
}

static COMPLAINTS: AtomicU32 = AtomicU32::new(0);

unsafe extern "system" fn on_message(
    _: vk::DebugUtilsMessageSeverityFlagsEXT,
    _: vk::DebugUtilsMessageTypeFlagsEXT,
    data: *const vk::DebugUtilsMessengerCallbackDataEXT,
    _: *mut c_void,
) -> vk::Bool32 {
    // SAFETY: Vulkan keeps the data and its strings valid until this call returns.
    let (name, text) = unsafe { ((*data).message_id_name_as_c_str(), (*data).message_as_c_str()) };
    // These are about the drivers that are installed and about the loader's own lookups, not about this program.
    if ![Some(c"Loader Message"), Some(c"WARNING-vkGetDeviceProcAddr-device")].contains(&name) {
        eprintln!("{}", text.unwrap_or_default().to_string_lossy());
        COMPLAINTS.fetch_add(1, Ordering::Relaxed);
    }
    vk::FALSE
}

fn offers(extensions: &[vk::ExtensionProperties], name: &CStr) -> bool {
    extensions.iter().any(|extension| extension.extension_name_as_c_str() == Ok(name))
}

fn create_instance(entry: &Entry, validate: bool, cleanup: &mut Cleanup) -> Result<Instance> {
    const LAYER: &CStr = c"VK_LAYER_KHRONOS_validation";
    use vk::{DebugUtilsMessageSeverityFlagsEXT as Severity, DebugUtilsMessageTypeFlagsEXT as Kind};
    let messenger = vk::DebugUtilsMessengerCreateInfoEXT::default()
        .message_severity(Severity::WARNING | Severity::ERROR)
        .message_type(Kind::GENERAL | Kind::VALIDATION | Kind::PERFORMANCE)
        .pfn_user_callback(Some(on_message));
    // Without the second setting the layer ignores what shaders read and write, and so would miss every buffer hazard.
    let on = vk::TRUE.to_ne_bytes();
    let settings = [c"validate_sync", c"syncval_shader_accesses_heuristic"].map(|name| {
        let setting = vk::LayerSettingEXT::default().layer_name(LAYER).setting_name(name).values(&on);
        // ash's `values` counts bytes, where Vulkan wants a count of values.
        vk::LayerSettingEXT { ty: vk::LayerSettingTypeEXT::BOOL32, value_count: 1, ..setting }
    });
    let mut settings = vk::LayerSettingsCreateInfoEXT::default().settings(&settings);
    let application = vk::ApplicationInfo::default().api_version(vk::API_VERSION_1_3);
    let mut info = vk::InstanceCreateInfo::default().application_info(&application);
    let (layers, mut extensions, mut chained) = ([LAYER.as_ptr()], Vec::new(), messenger);

    // SAFETY: each create info borrows only locals that outlive the call, and names only extensions that are on offer.
    // `cleanup` destroys each object once, after everything that is made from it.
    unsafe {
        if offers(&entry.enumerate_instance_extension_properties(None)?, khr::portability_enumeration::NAME) {
            extensions.push(khr::portability_enumeration::NAME.as_ptr());
            info = info.flags(vk::InstanceCreateFlags::ENUMERATE_PORTABILITY_KHR);
        }
        if validate {
            let offered = entry.enumerate_instance_extension_properties(Some(LAYER)).unwrap_or_default();
            if !offers(&offered, ext::layer_settings::NAME) {
                return Err("--validate needs a Khronos validation layer that has VK_EXT_layer_settings".into());
            }
            extensions.extend([ext::debug_utils::NAME.as_ptr(), ext::layer_settings::NAME.as_ptr()]);
            // The chained messenger hears the instance's own creation and destruction, which the other one cannot.
            info = info.enabled_layer_names(&layers).push_next(&mut settings).push_next(&mut chained);
        }
        let create = |extensions| entry.create_instance(&info.enabled_extension_names(extensions), None);
        // A loader older than VK_EXT_layer_settings rejects its name, yet still hands the settings to the layer.
        let instance = match create(&extensions) {
            Err(vk::Result::ERROR_EXTENSION_NOT_PRESENT) if validate => create(&extensions[..extensions.len() - 1]),
            other => other,
        };
        let instance = instance.map_err(|error| format!("cannot start Vulkan: {error}"))?;
        let owner = instance.clone();
        cleanup.0.push(Box::new(move || owner.destroy_instance(None)));
        if validate {
            let debug = ext::debug_utils::Instance::new(entry, &instance);
            let messenger = debug.create_debug_utils_messenger(&messenger, None)?;
            cleanup.0.push(Box::new(move || debug.destroy_debug_utils_messenger(messenger, None)));
        }
        Ok(instance)
    }
}

impl Gpu {
    pub(crate) fn new(
        validate: bool,
        find_second_family: fn(&[vk::QueueFamilyProperties]) -> Option<u32>,
    ) -> Result<Self> {
        const SUBSET: &CStr = khr::portability_subset::NAME;
        // SAFETY: the system's Vulkan loader is trusted, and stays loaded until every object has been destroyed.
        let entry = unsafe { Entry::load() }.map_err(|error| format!("cannot load Vulkan: {error}"))?;
        let mut cleanup = Cleanup::default();
        let instance = create_instance(&entry, validate, &mut cleanup)?;
        // SAFETY: the instance is alive and the physical devices are its own. Geometry shaders are checked for, and the
        // other three features are required of every Vulkan 1.3 device. The device is destroyed after its objects.
        unsafe {
            let usable = instance.enumerate_physical_devices()?.into_iter().filter_map(|physical| {
                let properties = instance.get_physical_device_properties(physical);
                let geometry = instance.get_physical_device_features(physical).geometry_shader == vk::TRUE;
                let families = instance.get_physical_device_queue_family_properties(physical);
                let both = vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE;
                let family = (0..).zip(families).find(|(_, family)| family.queue_flags.contains(both))?;
                (geometry && properties.api_version >= vk::API_VERSION_1_3).then_some((physical, properties, family))
            });
            use vk::PhysicalDeviceType as Type;
            let (physical, properties, (family, queues)) = usable
                .min_by_key(|(_, it, _)| (it.device_type == Type::CPU, it.device_type != Type::DISCRETE_GPU))
                .ok_or("no Vulkan 1.3 device here has geometry shaders")?;
            println!("{}", properties.device_name_as_c_str()?.to_string_lossy());

            // A device that is only a subset of Vulkan requires the program to say that it knows.
            let offered = instance.enumerate_device_extension_properties(physical)?;
            let extensions = Vec::from_iter(offers(&offered, SUBSET).then_some(SUBSET.as_ptr()));
            let second_family = find_second_family(&instance.get_physical_device_queue_family_properties(physical));
            let queue_of =
                |index| vk::DeviceQueueCreateInfo::default().queue_family_index(index).queue_priorities(&[1.0]);
            let wanted: Vec<_> = [family].into_iter().chain(second_family).map(queue_of).collect();
            let features = vk::PhysicalDeviceFeatures::default().geometry_shader(true);
            let mut v12 = vk::PhysicalDeviceVulkan12Features::default().timeline_semaphore(true);
            let mut v13 = vk::PhysicalDeviceVulkan13Features::default().synchronization2(true).dynamic_rendering(true);
            let info = vk::DeviceCreateInfo::default().queue_create_infos(&wanted).enabled_extension_names(&extensions);
            let info = info.enabled_features(&features).push_next(&mut v12).push_next(&mut v13);
            let device = instance.create_device(physical, &info, None)?;
            let owner = device.clone();
            cleanup.0.push(Box::new(move || owner.destroy_device(None)));
            Ok(Self {
                queue: device.get_device_queue(family, 0),
                memory: instance.get_physical_device_memory_properties(physical),
                timestamp_bits: queues.timestamp_valid_bits,
                nanoseconds_per_tick: properties.limits.timestamp_period,
                device,
                family,
                second_family,
                cleanup,
                _entry: entry,
            })
        }
    }

    /// Has `destroy` called on `handle` at teardown.
    ///
    /// # Safety
    /// `handle` must be a new object of this device, which nothing else destroys.
    pub(crate) unsafe fn own<T: Copy + 'static>(&mut self, handle: T, destroy: Destroy<T>) -> T {
        let device = self.device.clone();
        // SAFETY: the caller gave the handle up, and dropping a `Gpu` waits for the device before cleaning up.
        self.cleanup.0.push(Box::new(move || unsafe { destroy(&device, handle, None) }));
        handle
    }

    fn allocate(&mut self, needs: vk::MemoryRequirements, flags: Memory) -> Result<vk::DeviceMemory> {
        let (index, _) = (0..)
            .zip(self.memory.memory_types_as_slice())
            .find(|(index, kind)| needs.memory_type_bits & (1 << index) != 0 && kind.property_flags.contains(flags))
            .ok_or("the device has no suitable memory type")?;
        let info = vk::MemoryAllocateInfo::default().allocation_size(needs.size).memory_type_index(index);
        // SAFETY: the memory type is one of this device's, and the allocation is new.
        Ok(unsafe { self.own(self.device.allocate_memory(&info, None)?, Device::free_memory) })
    }

    fn buffer(&mut self, size: u64, usage: Usage, flags: Memory) -> Result<(vk::Buffer, vk::DeviceMemory)> {
        let info = vk::BufferCreateInfo::default().size(size).usage(usage);
        // SAFETY: the buffer is new, and is bound once, to memory that was allocated to its requirements.
        unsafe {
            let buffer = self.own(self.device.create_buffer(&info, None)?, Device::destroy_buffer);
            let memory = self.allocate(self.device.get_buffer_memory_requirements(buffer), flags)?;
            self.device.bind_buffer_memory(buffer, memory, 0)?;
            Ok((buffer, memory))
        }
    }

    fn shader(&mut self, source: &str, kind: ShaderKind, stage: ShaderStageFlags) -> Result<Shader> {
        let aspect = SIZE.width as f32 / SIZE.height as f32;
        let sizes = format!("#define PARTICLES {PARTICLES}u\n#define GROUP_SIZE {GROUP_SIZE}");
        let source = format!("#version 450\n{sizes}\n#define ASPECT {aspect}{COMMON}{source}");
        let spirv = shaderc::Compiler::new()?.compile_into_spirv(&source, kind, &format!("{kind:?}"), "main", None)?;
        let info = vk::ShaderModuleCreateInfo::default().code(spirv.as_binary());
        // SAFETY: shaderc emits valid SPIR-V, and the module is new.
        let module = unsafe { self.own(self.device.create_shader_module(&info, None)?, Device::destroy_shader_module) };
        Ok(Shader::default().stage(stage).module(module).name(c"main"))
    }
}

impl Drop for Gpu {
    fn drop(&mut self) {
        // SAFETY: no other thread uses the queue. Objects may be destroyed even if the wait finds the device lost.
        unsafe { self.device.device_wait_idle() }.ok();
    }
}

fn create_pipelines(gpu: &mut Gpu, layout: vk::PipelineLayout) -> Result<[vk::Pipeline; 2]> {
    let compute = gpu.shader(COMPUTE, ShaderKind::Compute, ShaderStageFlags::COMPUTE)?;
    let simulate = vk::ComputePipelineCreateInfo::default().stage(compute).layout(layout);
    let stages = [
        gpu.shader(VERTEX, ShaderKind::Vertex, ShaderStageFlags::VERTEX)?,
        gpu.shader(GEOMETRY, ShaderKind::Geometry, ShaderStageFlags::GEOMETRY)?,
        gpu.shader(FRAGMENT, ShaderKind::Fragment, ShaderStageFlags::FRAGMENT)?,
    ];
    let no_attributes = vk::PipelineVertexInputStateCreateInfo::default();
    let points = vk::PipelineInputAssemblyStateCreateInfo::default().topology(vk::PrimitiveTopology::POINT_LIST);
    let viewports = [vk::Viewport::default().width(SIZE.width as f32).height(SIZE.height as f32).max_depth(1.0)];
    let scissors = [SIZE.into()];
    let viewport = vk::PipelineViewportStateCreateInfo::default().viewports(&viewports).scissors(&scissors);
    let raster = vk::PipelineRasterizationStateCreateInfo::default().line_width(1.0);
    let samples = vk::PipelineMultisampleStateCreateInfo::default().rasterization_samples(vk::SampleCountFlags::TYPE_1);
    let additive = [vk::PipelineColorBlendAttachmentState::default()
        .blend_enable(true)
        .src_color_blend_factor(vk::BlendFactor::ONE)
        .dst_color_blend_factor(vk::BlendFactor::ONE)
        .color_write_mask(vk::ColorComponentFlags::RGBA)];
    let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&additive);
    let mut rendering = vk::PipelineRenderingCreateInfo::default().color_attachment_formats(&[FORMAT]);
    let draw = vk::GraphicsPipelineCreateInfo::default()
        .stages(&stages)
        .vertex_input_state(&no_attributes)
        .input_assembly_state(&points)
        .viewport_state(&viewport)
        .rasterization_state(&raster)
        .multisample_state(&samples)
        .color_blend_state(&blend)
        .layout(layout)
        .push_next(&mut rendering);
    // SAFETY: the layout declares all that these shaders use, the state outlives the calls, and the pipelines are new.
    unsafe {
        let simulate = gpu.device.create_compute_pipelines(vk::PipelineCache::null(), &[simulate], None);
        let simulate = gpu.own(simulate.map_err(|(_, error)| error)?[0], Device::destroy_pipeline);
        let draw = gpu.device.create_graphics_pipelines(vk::PipelineCache::null(), &[draw], None);
        Ok([simulate, gpu.own(draw.map_err(|(_, error)| error)?[0], Device::destroy_pipeline)])
    }
}

fn whole_image() -> vk::ImageSubresourceRange {
    vk::ImageSubresourceRange::default().aspect_mask(vk::ImageAspectFlags::COLOR).level_count(1).layer_count(1)
}

pub(crate) fn create_scene(gpu: &mut Gpu, buffers: u32) -> Result<Scene> {
    let (device, local) = (gpu.device.clone(), Memory::DEVICE_LOCAL);
    let state = |_| Ok(gpu.buffer(u64::from(PARTICLES) * PARTICLE_BYTES, Usage::STORAGE_BUFFER, local)?.0);
    let particles = (0..buffers).map(state).collect::<Result<Vec<_>>>()?;
    // Device memory often cannot be mapped, so the picture is copied to a type that Vulkan guarantees can be.
    let pixels = gpu.buffer(PIXEL_BYTES, Usage::TRANSFER_DST, Memory::HOST_VISIBLE | Memory::HOST_COHERENT)?;
    let (storage, compute) = (vk::DescriptorType::STORAGE_BUFFER, ShaderStageFlags::COMPUTE);
    // SAFETY: each object is new, and made from live objects of this device, within the limits that Vulkan guarantees.
    // The image is bound before it is viewed, and the sets are written before any command refers to them.
    unsafe {
        // One set for each buffer: binding them in another order is all that it takes to trade roles.
        let binding = vk::DescriptorSetLayoutBinding::default().descriptor_type(storage).descriptor_count(1);
        let bindings = [binding.stage_flags(compute | ShaderStageFlags::VERTEX)];
        let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
        let set_layout =
            gpu.own(device.create_descriptor_set_layout(&info, None)?, Device::destroy_descriptor_set_layout);
        let layouts = vec![set_layout; buffers as usize];
        let sizes = [vk::DescriptorPoolSize { ty: storage, descriptor_count: buffers }];
        let info = vk::DescriptorPoolCreateInfo::default().max_sets(buffers).pool_sizes(&sizes);
        let pool = gpu.own(device.create_descriptor_pool(&info, None)?, Device::destroy_descriptor_pool);
        let info = vk::DescriptorSetAllocateInfo::default().descriptor_pool(pool).set_layouts(&layouts);
        let sets = device.allocate_descriptor_sets(&info)?;
        for (&set, &buffer) in sets.iter().zip(&particles) {
            let whole = [vk::DescriptorBufferInfo { buffer, offset: 0, range: vk::WHOLE_SIZE }];
            let write = vk::WriteDescriptorSet::default().dst_set(set).descriptor_type(storage).buffer_info(&whole);
            device.update_descriptor_sets(&[write], &[]);
        }
        let push = [vk::PushConstantRange { stage_flags: compute, offset: 0, size: 4 }];
        let info = vk::PipelineLayoutCreateInfo::default().set_layouts(&layouts[..2]).push_constant_ranges(&push);
        let layout = gpu.own(device.create_pipeline_layout(&info, None)?, Device::destroy_pipeline_layout);
        let [simulate, draw] = create_pipelines(gpu, layout)?;

        let info = vk::ImageCreateInfo::default().image_type(vk::ImageType::TYPE_2D).format(FORMAT).extent(SIZE.into());
        let info = info.mip_levels(1).array_layers(1).samples(vk::SampleCountFlags::TYPE_1);
        let info = info.usage(vk::ImageUsageFlags::COLOR_ATTACHMENT | vk::ImageUsageFlags::TRANSFER_SRC);
        let target = gpu.own(device.create_image(&info, None)?, Device::destroy_image);
        device.bind_image_memory(target, gpu.allocate(device.get_image_memory_requirements(target), local)?, 0)?;
        let info = vk::ImageViewCreateInfo::default().image(target).view_type(vk::ImageViewType::TYPE_2D);
        let info = info.format(FORMAT).subresource_range(whole_image());
        let view = gpu.own(device.create_image_view(&info, None)?, Device::destroy_image_view);

        let info = vk::QueryPoolCreateInfo::default().query_type(vk::QueryType::TIMESTAMP).query_count(FRAMES * STAMPS);
        let queries = gpu.own(device.create_query_pool(&info, None)?, Device::destroy_query_pool);
        Ok(Scene { particles, sets, layout, simulate, draw, target, view, queries, pixels })
    }
}

/// # Safety
/// `commands` must be recording, outside a rendering pass, and `buffer` must be alive.
pub(crate) unsafe fn buffer_barrier(
    gpu: &Gpu,
    commands: CommandBuffer,
    buffer: vk::Buffer,
    [from, to]: [(Stage, Access); 2],
) {
    let barrier = vk::BufferMemoryBarrier2::default().buffer(buffer).size(vk::WHOLE_SIZE);
    let barrier = [barrier.src_stage_mask(from.0).src_access_mask(from.1).dst_stage_mask(to.0).dst_access_mask(to.1)];
    let dependency = vk::DependencyInfo::default().buffer_memory_barriers(&barrier);
    // SAFETY: the caller vouches for the handles and for the command buffer's state.
    unsafe { gpu.device.cmd_pipeline_barrier2(commands, &dependency) }
}

/// # Safety
/// As for `buffer_barrier`, and the first layout must be the image's current one, or undefined.
unsafe fn image_barrier(
    gpu: &Gpu,
    commands: CommandBuffer,
    image: vk::Image,
    [from, to]: [(Stage, Access, Layout); 2],
) {
    let barrier = vk::ImageMemoryBarrier2::default().image(image).subresource_range(whole_image());
    let barrier = barrier.src_stage_mask(from.0).src_access_mask(from.1).old_layout(from.2);
    let barrier = [barrier.dst_stage_mask(to.0).dst_access_mask(to.1).new_layout(to.2)];
    let dependency = vk::DependencyInfo::default().image_memory_barriers(&barrier);
    // SAFETY: the caller vouches for the handles, the layout and the command buffer's state.
    unsafe { gpu.device.cmd_pipeline_barrier2(commands, &dependency) }
}

/// Reads the buffer `old` and writes the buffer `new`.
///
/// # Safety
/// `commands` must be recording, `scene` must be `gpu`'s, and the caller must order other uses of the two buffers.
pub(crate) unsafe fn record_step(gpu: &Gpu, scene: &Scene, commands: CommandBuffer, step: u32, [old, new]: [usize; 2]) {
    let (device, point, sets) = (&gpu.device, vk::PipelineBindPoint::COMPUTE, [scene.sets[old], scene.sets[new]]);
    // SAFETY: the caller vouches for the handles. All that the shader needs is bound, and it stays within `PARTICLES`.
    unsafe {
        device.cmd_bind_pipeline(commands, point, scene.simulate);
        device.cmd_bind_descriptor_sets(commands, point, scene.layout, 0, &sets, &[]);
        device.cmd_push_constants(commands, scene.layout, ShaderStageFlags::COMPUTE, 0, &step.to_ne_bytes());
        device.cmd_dispatch(commands, PARTICLES.div_ceil(GROUP_SIZE), 1, 1);
    }
}

/// Clears the picture, and draws the buffer `shown`.
///
/// # Safety
/// As for `record_step`, and `commands` must be for the graphics queue.
pub(crate) unsafe fn record_draw(gpu: &Gpu, scene: &Scene, commands: CommandBuffer, shown: usize) {
    let (device, point) = (&gpu.device, vk::PipelineBindPoint::GRAPHICS);
    // SAFETY: the caller vouches for the handles. All that the shaders need is bound, and they stay within `PARTICLES`.
    unsafe {
        // Write after write, across frames: the clear must not overtake the last frame's draw. Leaving the undefined
        // layout tells the driver that the old picture need not be kept.
        let (output, store) = (Stage::COLOR_ATTACHMENT_OUTPUT, Access::COLOR_ATTACHMENT_WRITE);
        let blended = (output, store | Access::COLOR_ATTACHMENT_READ, Layout::COLOR_ATTACHMENT_OPTIMAL);
        image_barrier(gpu, commands, scene.target, [(output, store, Layout::UNDEFINED), blended]);
        let night = vk::ClearValue { color: vk::ClearColorValue { float32: [0.002, 0.003, 0.008, 1.0] } };
        let attachment = vk::RenderingAttachmentInfo::default().image_view(scene.view).image_layout(blended.2);
        let attachment = [attachment.load_op(vk::AttachmentLoadOp::CLEAR).clear_value(night)];
        let info = vk::RenderingInfo::default().render_area(SIZE.into()).layer_count(1).color_attachments(&attachment);
        device.cmd_begin_rendering(commands, &info);
        device.cmd_bind_pipeline(commands, point, scene.draw);
        device.cmd_bind_descriptor_sets(commands, point, scene.layout, 1, &[scene.sets[shown]], &[]);
        device.cmd_draw(commands, PARTICLES, 1, 0, 0);
        device.cmd_end_rendering(commands);
    }
}

/// # Safety
/// `commands` must be recording, `scene` must be `gpu`'s, and frames 0 to `FRAMES` − 1 must be submitted in order.
unsafe fn record_frame(gpu: &Gpu, scene: &Scene, commands: CommandBuffer, frame: u32) {
    let device = &gpu.device;
    let (old, new) = (frame as usize % 2, (frame as usize + 1) % 2);
    // SAFETY: the caller vouches for the handles. Queries are reset before use, and the barriers order every
    // conflicting access.
    unsafe {
        let timestamp = |index: u32| {
            if gpu.timestamp_bits > 0 {
                device.cmd_write_timestamp2(commands, Stage::ALL_COMMANDS, scene.queries, frame * STAMPS + index);
            }
        };
        device.cmd_reset_query_pool(commands, scene.queries, frame * STAMPS, STAMPS);
        timestamp(0);

        // Write after read, across frames: the last frame's step, and the draw before that, may still be reading the
        // buffer that is about to be overwritten. Reads leave nothing to flush, so there is no source access.
        let readers = Stage::COMPUTE_SHADER | Stage::VERTEX_SHADER;
        let written = (Stage::COMPUTE_SHADER, Access::SHADER_STORAGE_WRITE);
        buffer_barrier(gpu, commands, scene.particles[new], [(readers, Access::NONE), written]);
        record_step(gpu, scene, commands, frame, [old, new]);
        timestamp(1);

        // Read after write: this frame's draw and the next frame's step must both see the new particles.
        buffer_barrier(gpu, commands, scene.particles[new], [written, (readers, Access::SHADER_STORAGE_READ)]);
        record_draw(gpu, scene, commands, new);
        timestamp(2);
    }
}

/// # Safety
/// `commands` must have just recorded a draw of `scene`.
pub(crate) unsafe fn record_readback(gpu: &Gpu, scene: &Scene, commands: CommandBuffer) {
    let (pixels, _) = scene.pixels;
    let layers = vk::ImageSubresourceLayers::default().aspect_mask(vk::ImageAspectFlags::COLOR).layer_count(1);
    let region = vk::BufferImageCopy::default().image_subresource(layers).image_extent(SIZE.into());
    // SAFETY: a draw leaves the target in the attachment layout, and the buffer was made to hold it.
    unsafe {
        // Read after write: the copy must see the finished picture, in a layout that it can read.
        let drawn = (Stage::COLOR_ATTACHMENT_OUTPUT, Access::COLOR_ATTACHMENT_WRITE, Layout::COLOR_ATTACHMENT_OPTIMAL);
        let copied = (Stage::COPY, Access::TRANSFER_READ, Layout::TRANSFER_SRC_OPTIMAL);
        image_barrier(gpu, commands, scene.target, [drawn, copied]);
        gpu.device.cmd_copy_image_to_buffer(commands, scene.target, copied.2, pixels, &[region]);
        // Read after write, by the CPU: waiting for the queue does not by itself make its writes visible to the host.
        // No layer sees reads of mapped memory, so this is the one barrier whose removal `--validate` cannot catch.
        let (written, read) = ((Stage::COPY, Access::TRANSFER_WRITE), (Stage::HOST, Access::HOST_READ));
        buffer_barrier(gpu, commands, pixels, [written, read]);
    }
}

fn print_timings(gpu: &Gpu, stamps: &[u64]) {
    // The counter wraps at its valid bits, so a difference is right only modulo that.
    let mask = u64::MAX >> (64 - gpu.timestamp_bits);
    for (pass, name) in ["simulate", "draw"].into_iter().enumerate() {
        let frames = stamps.chunks(STAMPS as usize);
        let mut ticks: Vec<_> = frames.map(|frame| frame[pass + 1].wrapping_sub(frame[pass]) & mask).collect();
        ticks.sort_unstable();
        let milliseconds = ticks[ticks.len() / 2] as f64 * f64::from(gpu.nanoseconds_per_tick) / 1e6;
        println!("{name:8} {milliseconds:8.3} ms, the median of {FRAMES} frames of {PARTICLES} particles");
    }
}

/// Turns a non-negative half float of linear light into a byte for display, rolling the highlights off.
fn tone_map(half: u16) -> u8 {
    // Moved into a float's fields, the bits lack only the difference between the two exponent biases.
    let light = f32::from_bits(u32::from(half & 0x7fff) << 13) * 2f32.powi(127 - 15);
    ((1.0 - (-light).exp()).powf(1.0 / 2.2) * 255.0).round() as u8
}

/// # Safety
/// The copy of `record_readback` must have finished.
pub(crate) unsafe fn save_picture(gpu: &Gpu, scene: &Scene, path: &Path) -> Result {
    // SAFETY: the mapping is aligned, coherent and `PIXEL_BYTES` long, and lasts until `gpu` frees the memory.
    let halves = unsafe {
        let mapped = gpu.device.map_memory(scene.pixels.1, 0, PIXEL_BYTES, vk::MemoryMapFlags::empty())?;
        std::slice::from_raw_parts(mapped.cast::<u16>(), PIXEL_BYTES as usize / 2).to_vec()
    };
    let bytes: Vec<u8> = halves.chunks(4).flat_map(|pixel| &pixel[..3]).map(|&half| tone_map(half)).collect();
    let saved = image::save_buffer(path, &bytes, SIZE.width, SIZE.height, image::ColorType::Rgb8);
    Ok(saved.map_err(|error| format!("cannot write {}: {error}", path.display()))?)
}

fn run(path: &Path, validate: bool) -> Result {
    let mut gpu = Gpu::new(validate, |_| None)?;
    let scene = create_scene(&mut gpu, 2)?;
    let device = gpu.device.clone();
    // SAFETY: each command buffer is recorded once and submitted once, in order. Results are read only once the queue
    // is idle.
    unsafe {
        let info = vk::CommandPoolCreateInfo::default().queue_family_index(gpu.family);
        let pool = gpu.own(device.create_command_pool(&info, None)?, Device::destroy_command_pool);
        let info = vk::CommandBufferAllocateInfo::default().command_pool(pool).command_buffer_count(FRAMES);
        // One submit for each frame, because the system resets a GPU that spends too long on any one.
        for (frame, commands) in (0..).zip(device.allocate_command_buffers(&info)?) {
            device.begin_command_buffer(commands, &vk::CommandBufferBeginInfo::default())?;
            record_frame(&gpu, &scene, commands, frame);
            if frame == FRAMES - 1 {
                record_readback(&gpu, &scene, commands);
            }
            device.end_command_buffer(commands)?;
            let commands = [vk::CommandBufferSubmitInfo::default().command_buffer(commands)];
            let submit = vk::SubmitInfo2::default().command_buffer_infos(&commands);
            device.queue_submit2(gpu.queue, &[submit], vk::Fence::null())?;
        }
        device.queue_wait_idle(gpu.queue)?;

        if gpu.timestamp_bits > 0 {
            let (mut stamps, wide) = ([0_u64; (FRAMES * STAMPS) as usize], vk::QueryResultFlags::TYPE_64);
            device.get_query_pool_results(scene.queries, 0, &mut stamps, wide | vk::QueryResultFlags::WAIT)?;
            print_timings(&gpu, &stamps);
        } else {
            eprintln!("this queue has no timestamps, so the passes were not timed");
        }
        save_picture(&gpu, &scene, path)
    }
}

fn main() -> ExitCode {
    run_with_arguments("minimal", run)
}

pub(crate) fn run_with_arguments(name: &str, run: fn(&Path, bool) -> Result) -> ExitCode {
    let (flags, paths): (Vec<_>, Vec<_>) = std::env::args_os().skip(1).partition(|argument| argument == "--validate");
    if paths.len() > 1 || paths.iter().any(|path| path.as_encoded_bytes().starts_with(b"-")) {
        eprintln!("usage: {name} [PICTURE.png] [--validate]");
        return ExitCode::from(2);
    }
    let path = paths.first().map_or_else(|| Path::new(name).with_extension("png"), Into::into);
    let outcome = run(&path, !flags.is_empty());
    // `run` has destroyed everything by now, so the count includes teardown.
    match (outcome, COMPLAINTS.load(Ordering::Relaxed)) {
        (Ok(()), 0) => return ExitCode::SUCCESS,
        (Ok(()), count) => eprintln!("error: the validation layer reported {count} problem(s)"),
        (Err(error), _) => eprintln!("error: {error}"),
    }
    ExitCode::FAILURE
}
