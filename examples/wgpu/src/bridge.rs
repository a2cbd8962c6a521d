//! All that a wgpu renderer needs in order to use Lutin: one device that both can use, and a place in each frame.

use std::collections::VecDeque;

use glam::Mat4;
use lutin::ash::vk;
use lutin::{Effect, Gpu, HostDevice, HostFrame, HostImage, SampleCount, View, ViewSettings, World, WorldSettings};
use wgpu::{TextureUses, hal::api::Vulkan};

use crate::Result;

/// How many of Lutin's frames may be unfinished at once.
const FRAMES_IN_FLIGHT: usize = 2;

/// The formats and the samples of [`Targets`], as wgpu and as Lutin name them.
pub const COLOR: (wgpu::TextureFormat, vk::Format) = (wgpu::TextureFormat::Rgba8UnormSrgb, vk::Format::R8G8B8A8_SRGB);
pub const DEPTH: (wgpu::TextureFormat, vk::Format) = (wgpu::TextureFormat::Depth32Float, vk::Format::D32_SFLOAT);
pub const SAMPLES: SampleCount = SampleCount::Four;

/// Views of whole textures. The depth texture needs `TEXTURE_BINDING` too.
pub struct Targets {
    pub color: wgpu::TextureView,
    pub depth: wgpu::TextureView,
}

/// Opens a Vulkan device as wgpu would, with the three features that Lutin needs added. The `Gpu` comes last, so that a
/// `let` of all three drops it first.
pub fn open_device() -> Result<(wgpu::Device, wgpu::Queue, Gpu)> {
    let mut options = wgpu::InstanceDescriptor::new_without_display_handle();
    (options.backends, options.flags) = (wgpu::Backends::VULKAN, wgpu::InstanceFlags::empty());
    let adapter = pollster::block_on(wgpu::Instance::new(options).request_adapter(&Default::default()))?;
    let wanted = wgpu::DeviceDescriptor::default();
    // SAFETY: nothing is destroyed through it.
    let raw_adapter = unsafe { adapter.as_hal::<Vulkan>() }.ok_or("the adapter is not Vulkan's")?;
    let (instance, physical_device) = (raw_adapter.shared_instance().raw_instance(), raw_adapter.raw_physical_device());
    if raw_adapter.physical_device_capabilities().properties().api_version < vk::API_VERSION_1_3 {
        return Err("Lutin needs Vulkan 1.3".into());
    }

    let extensions = raw_adapter.required_device_extensions(wanted.required_features);
    let mut features = raw_adapter.physical_device_features(&extensions, wanted.required_features);
    let core_features = features.get_core().shader_storage_buffer_array_dynamic_indexing(true);
    // wgpu chains structs of single features, which rules out `PhysicalDeviceVulkan13Features`.
    let mut synchronization = vk::PhysicalDeviceSynchronization2Features::default().synchronization2(true);
    let mut rendering = vk::PhysicalDeviceDynamicRenderingFeatures::default().dynamic_rendering(true);
    let names: Vec<_> = extensions.iter().map(|name| name.as_ptr()).collect();
    // wgpu always uses the first queue of the first family.
    let queues = [vk::DeviceQueueCreateInfo::default().queue_priorities(&[1.0])];
    let info = vk::DeviceCreateInfo::default().queue_create_infos(&queues).enabled_extension_names(&names);
    let info = features.add_to_device_create(info).enabled_features(&core_features);
    let info = info.push_next(&mut synchronization).push_next(&mut rendering);

    // SAFETY: the device is made from this adapter with all that wgpu and Lutin are told it has, and Vulkan refuses a
    // feature that is missing. wgpu destroys it, after the `Gpu` has been dropped.
    unsafe {
        let raw = instance.create_device(physical_device, &info, None)?;
        let host = HostDevice::new(instance, physical_device, &raw, 0, core_features);
        let wgpu::DeviceDescriptor { required_features, required_limits, memory_hints, .. } = &wanted;
        let opened = raw_adapter.device_from_raw(
            raw,
            None,
            &extensions,
            *required_features,
            required_limits,
            memory_hints,
            0,
            0,
        )?;
        let (device, queue) = adapter.create_device_from_hal(opened, &wanted)?;
        Ok((device, queue, Gpu::from_host(&host)?))
    }
}

/// A world and a view of it, and the submissions that may still hold their commands.
pub struct Particles {
    pub world: World,
    view: View,
    in_flight: VecDeque<wgpu::SubmissionIndex>,
    /// Last, so that it outlives them.
    device: wgpu::Device,
}

impl Particles {
    /// `device` and `gpu` must come from one call of [`open_device`].
    pub fn new(device: &wgpu::Device, gpu: &Gpu, effect: &Effect) -> Result<Self> {
        let mut world = World::new(gpu, WorldSettings::default())?;
        world.play(effect)?;
        let view = View::new(gpu, ViewSettings::default())?;
        Ok(Self { world, view, in_flight: VecDeque::new(), device: device.clone() })
    }

    /// Submits `before`, then the particles, then `after`. `before` must draw to each target, and store it.
    pub fn submit_between(
        &mut self,
        queue: &wgpu::Queue,
        [before, after]: [wgpu::CommandBuffer; 2],
        targets: &Targets,
        matrices: [Mat4; 2],
    ) -> Result<()> {
        if self.in_flight.len() == FRAMES_IN_FLIGHT {
            self.device.poll(wgpu::PollType::Wait { submission_index: self.in_flight.pop_front(), timeout: None })?;
        }
        let size = [targets.color.texture().width(), targets.color.texture().height()];
        let [view, projection] = matrices.map(|matrix| matrix.to_cols_array_2d());
        let mut frame =
            HostFrame::new(vk::CommandBuffer::null(), size, image(&targets.color, COLOR.1)?, view, projection);
        frame.depth = Some(image(&targets.depth, DEPTH.1)?);
        (frame.samples, frame.clip_y_is_up, frame.calls_in_flight) = (SAMPLES, true, FRAMES_IN_FLIGHT as u32);

        // After a pass that writes depth and not stencil, wgpu leaves the image in a layout whose stencil is read-only.
        // So it is asked for the layouts that Lutin expects and gives back, and what it has tracked stays true.
        let mut transitions = self.device.create_command_encoder(&Default::default());
        let depth_state = TextureUses::DEPTH_WRITE | TextureUses::STENCIL_WRITE;
        let states = [(&targets.color, TextureUses::COLOR_TARGET), (&targets.depth, depth_state)];
        let states =
            states.map(|(view, state)| wgpu::TextureTransition { texture: view.texture(), selector: None, state });
        transitions.transition_resources(std::iter::empty(), states.into_iter());

        // One encoder cannot hold both wgpu's commands and raw ones.
        let mut encoder = self.device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some("Lutin") });
        // SAFETY: a new encoder is recording and outside rendering. It is submitted once, just after those transitions
        // of both targets, and wgpu keeps those until that submission is over. The oldest frame has finished.
        unsafe {
            encoder.as_hal_mut::<Vulkan, _, Result<()>>(|raw| {
                frame.commands = raw.ok_or("the encoder is not Vulkan's")?.raw_handle();
                Ok(self.view.record(&mut self.world, &frame)?)
            })?;
        }
        let commands = [before, transitions.finish(), encoder.finish(), after];
        self.in_flight.push_back(queue.submit(commands).ok_or("the submission failed")?);
        Ok(())
    }
}

impl Drop for Particles {
    fn drop(&mut self) {
        // The world must not go while its commands are running. If this fails, the device is lost and they are not.
        let _ = self.device.poll(wgpu::PollType::wait_indefinitely());
    }
}

fn image(view: &wgpu::TextureView, format: vk::Format) -> Result<HostImage> {
    // SAFETY: nothing is destroyed through the handles.
    let handles = unsafe {
        let texture = view.texture().as_hal::<Vulkan>().map(|texture| texture.raw_handle());
        texture.zip(view.as_hal::<Vulkan>().map(|view| view.raw_handle()))
    };
    let (image, view) = handles.ok_or("the texture is not Vulkan's")?;
    Ok(HostImage::new(image, view, format))
}
