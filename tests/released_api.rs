//! Every public item that has been released, with its exact type. This file is checked by compiling it: a change that
//! would break a user's program breaks it first. A release adds lines here, and no line is ever changed or removed.

#![expect(dead_code, reason = "the functions are compiled, and never called")]
#![expect(clippy::type_complexity, reason = "each signature is written out in full")]

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;
use std::time::{Duration, Instant};

use lutin::ash::{self, vk};
use lutin::sync::{
    Barrier, FaultModel, Hazard, Judgement, OwnershipTransfer, Plan, ResourceUse, Scope, Semaphore, Stage, Wait,
};
use lutin::{
    Barriers, Burst, Camera, Collider, ColliderHandle, ColliderShape, DeviceInfo, DeviceKind, DrawPath, Effect,
    EffectHandle, EmitterReport, Error, ErrorKind, Event, EventKind, FrameReport, Gpu, GpuOptions, HostDevice,
    HostFrame, HostImage, Instance, InstanceHandle, Lab, Lighting, Parameter, Particle, ParticleEvent, PassReport,
    Picture, PipelineReport, PointLight, Projection, Queue, QueueCount, Renderer, Result, SampleCount, Settings,
    ShaderDetail, ShaderReport, ShaderStatistic, Shading, Simulation, Span, Timeline, ValidationLog, Value, Verdict,
    ViewHandle, Warning, World,
};
#[cfg(feature = "window")]
use lutin::{Overlay, OverlayAtlas, OverlayMesh, OverlayVertex, WindowTarget};
#[cfg(feature = "window")]
use raw_window_handle::{HasDisplayHandle, HasWindowHandle};

/// What any value without interior mutability offers.
trait Plain: Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}
impl<T: Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> Plain for T {}

/// Compiles only if the type has these traits.
macro_rules! implements {
    ($type:ty: $($bounds:tt)+) => {{
        fn check<T: $($bounds)+>() {}
        check::<$type>();
    }};
}

/// Compiles only if the type has these public fields, of exactly these types.
macro_rules! fields {
    ($type:ty { $($field:ident: $field_type:ty),+ $(,)? }) => {
        $(let _: fn(&mut $type) -> *mut $field_type = |value| &raw mut value.$field;)+
    };
}

fn free_items() {
    let _: fn() -> &'static [Wait] = lutin::sync::window_waits;
    let _: Result<(), String> = Ok(());
    let _: fn(Result<()>) -> std::result::Result<(), Error> = |result| result;
}

fn barrier() {
    implements!(Barrier: Plain + Clone);
    let _: fn(&Barrier) -> Scope = Barrier::destination;
    fields!(Barrier {
        id: String,
        resource: Arc<str>,
        side: Option<char>,
        hazard: Hazard,
        after: String,
        crosses_frames: bool,
    });
    let _: fn(&Barrier) -> Scope = Barrier::source;
    let _: fn(&Barrier) -> String = Barrier::why;
    fields!(Barrier { queue: Queue, transfer: Option<OwnershipTransfer> });
}

fn barriers() {
    implements!(Barriers: Plain + Copy + Default + Display + Eq + FromStr<Err = Error> + Hash);
    let _: &[Barriers] = Barriers::ALL;
    let _ = [Barriers::Precise, Barriers::Full];
}

fn burst() {
    implements!(Burst: Plain + Copy + PartialEq);
    fields!(Burst { position: [f32; 3], direction: Option<[f32; 3]>, count: u32 });
    let _: fn([f32; 3], u32) -> Burst = Burst::at;
    let _: fn(Burst, [f32; 3]) -> Burst = Burst::toward;
}

fn camera() {
    implements!(Camera: Plain + Copy + Default + PartialEq);
    fields!(Camera { position: [f32; 3], target: [f32; 3], fov: f32, projection: Projection });
    fields!(Camera { shift: [f32; 2] });
}

fn collider() {
    implements!(Collider: Plain + Copy + PartialEq);
    fields!(Collider { shape: ColliderShape, position: [f32; 3], rotation: [f32; 4], restitution: f32, friction: f32 });
    let _: fn(ColliderShape, [f32; 3]) -> Collider = Collider::new;
}

fn collider_handle() {
    implements!(ColliderHandle: Plain + Copy + Eq + Hash);
}

fn collider_shape() {
    implements!(ColliderShape: Plain + Copy + PartialEq);
    let _ = [ColliderShape::Plane];
    let _: fn(f32) -> ColliderShape = ColliderShape::Sphere;
    let _: fn([f32; 3]) -> ColliderShape = ColliderShape::Ellipsoid;
    let _: fn([f32; 3]) -> ColliderShape = ColliderShape::Box;
}

fn device_info() {
    implements!(DeviceInfo: Plain + Clone);
    fields!(DeviceInfo {
        name: String,
        driver: String,
        kind: DeviceKind,
        vulkan: String,
        unsuitable: Option<String>,
        geometry_shaders: bool,
        wireframe: bool,
        timestamps: bool,
        fragment_counts: bool,
        subgroup_size: u32,
        max_binding_bytes: u64,
        heap_bytes: u64,
    });
    fields!(DeviceInfo {
        mesh_shaders: bool,
        sample_counts: Vec<SampleCount>,
        compute_queue: bool,
        shader_statistics: bool,
    });
}

fn device_kind() {
    implements!(DeviceKind: Plain + Copy + Display + Ord);
    let _ = [DeviceKind::Discrete, DeviceKind::Integrated, DeviceKind::Virtual, DeviceKind::Other, DeviceKind::Cpu];
}

fn draw_path() {
    implements!(DrawPath: Plain + Copy + Default + Display + Eq + FromStr<Err = Error> + Hash);
    let _: &[DrawPath] = DrawPath::ALL;
    let _ = [DrawPath::Auto, DrawPath::Geometry, DrawPath::Instanced, DrawPath::Pulled, DrawPath::Compute];
    let _ = [DrawPath::Tiled, DrawPath::Mesh];
}

fn effect() {
    implements!(Effect: Plain + Clone);
    let _: fn(&str) -> Result<Effect> = Effect::built_in;
    let _: Option<&'static str> = Effect::built_in_names().next();
    let _: fn(&Effect) -> Camera = Effect::camera;
    let _: fn(&Effect) -> &str = Effect::description;
    let _: fn(&Effect) -> Vec<PathBuf> = Effect::files;
    let _: fn(&Effect, &str) -> Option<Value> = Effect::get;
    let _: fn() -> String = Effect::json_schema;
    let _: fn(PathBuf) -> Result<Effect> = Effect::load;
    let _: fn(&'static str) -> Result<Effect> = Effect::load;
    let _: fn(&Effect) -> &str = Effect::name;
    let _: fn(&Effect) -> Vec<Parameter> = Effect::parameters;
    let _: fn(&str) -> Result<Effect> = Effect::parse;
    let _: fn(&Effect) -> u64 = Effect::population;
    let _: fn(&mut Effect, &str, f64) -> Result<()> = Effect::set;
    let _: fn(&mut Effect, u64) -> Result<()> = Effect::set_population;
    let _: fn(&Effect) -> f32 = Effect::settle_time;
    let _: fn(&Effect) -> &str = Effect::source;
    let _: fn(&Effect) -> Vec<Warning> = Effect::warnings;
    let _: fn(&Effect) -> Value = Effect::written;
    let _: fn(&mut Effect, &Value) -> Result<()> = Effect::set_written;
    let _: fn(&mut Effect, &str) -> Result<()> = Effect::set_source;
    let _: fn(&str, Box<dyn Fn(&str) -> std::io::Result<Vec<u8>> + Send + Sync>) -> Result<Effect> = Effect::load_from;
    let _: fn(&Effect, f64) -> Vec<Warning> = Effect::warnings_at;
}

fn effect_handle() {
    implements!(EffectHandle: Plain + Copy + Eq + Hash);
}

fn emitter_report() {
    implements!(EmitterReport: Plain + Clone);
    fields!(EmitterReport { name: Arc<str>, alive: u32, capacity: u32, dropped: u32 });
    fields!(EmitterReport { failed: u32 });
}

fn error() {
    implements!(Error: Plain + Clone + std::error::Error);
    let _: fn(&Error) -> ErrorKind = Error::kind;
}

fn error_kind() {
    implements!(ErrorKind: Plain + Copy + Eq);
    let _ = [
        ErrorKind::Input,
        ErrorKind::Unavailable,
        ErrorKind::OutOfMemory,
        ErrorKind::DeviceLost,
        ErrorKind::Validation,
        ErrorKind::Driver,
    ];
    let _ = [ErrorKind::NoRoom, ErrorKind::StaleHandle];
}

fn event() {
    implements!(Event: Plain + Clone + PartialEq);
    let _: fn(InstanceHandle) -> Event = Event::Finished;
    let _: fn(ParticleEvent) -> Event = Event::Hit;
    let _: fn(ParticleEvent) -> Event = Event::Died;
    let _: fn(u64) -> Event = Event::Missed;
}

fn event_kind() {
    implements!(EventKind: Plain + Copy + Eq);
    let _ = [EventKind::Hit, EventKind::Died];
}

fn fault_model() {
    implements!(FaultModel: Plain + Clone);
    let _: fn(&[Plan], &str) -> FaultModel = FaultModel::new;
    let _: fn(&FaultModel) -> &str = FaultModel::id;
    let _: fn(&FaultModel) -> bool = FaultModel::has_races;
    let _: fn(&FaultModel) -> &str = FaultModel::explanation;
}

fn frame_report() {
    implements!(FrameReport: Plain + Clone);
    let _: fn(&FrameReport) -> u64 = FrameReport::alive;
    let _: fn(&FrameReport) -> u64 = FrameReport::dropped;
    fields!(FrameReport {
        steps: u32,
        passes: Vec<PassReport>,
        gpu: Option<Duration>,
        cpu: Duration,
        emitters: Vec<EmitterReport>,
        draw: DrawPath,
        rasterized: u64,
        splatted: u64,
        fragments: Option<u64>,
        plan: Plan,
    });
    fields!(FrameReport {
        passes_are_isolated: bool,
        timeline: Timeline,
        instances: u32,
        tiled: u64,
        dispatches: u32,
        draws: u32,
        pipelines: Vec<PipelineReport>,
    });
    let _: fn(&FrameReport) -> u32 = FrameReport::barriers;
    let _: fn(&FrameReport, Queue) -> Option<Duration> = FrameReport::gpu_on;
    let _: fn(&FrameReport) -> u64 = FrameReport::failed;
}

fn gpu() {
    implements!(Gpu: Plain + Clone);
    let _: fn() -> Result<Vec<DeviceInfo>> = Gpu::devices;
    let _: fn(&Gpu) -> &DeviceInfo = Gpu::info;
    let _: fn(&Gpu) -> u64 = Gpu::memory_bytes;
    let _: fn(&GpuOptions) -> Result<Gpu> = Gpu::new;
    let _: unsafe fn(&HostDevice) -> Result<Gpu> = Gpu::from_host;
    let _: fn(&Gpu) -> ValidationLog = Gpu::validation;
}

fn gpu_options() {
    implements!(GpuOptions: Plain + Clone + Default);
    fields!(GpuOptions { device: Option<String>, validate: bool });
    fields!(GpuOptions { shader_detail: ShaderDetail, pipeline_cache: Option<PathBuf> });
}

fn hazard() {
    implements!(Hazard: Plain + Copy + Display + Eq);
    let _ = [Hazard::ReadAfterWrite, Hazard::WriteAfterRead, Hazard::WriteAfterWrite, Hazard::LayoutTransition];
    let _ = [Hazard::QueueOwnership];
}

fn host_device() {
    implements!(HostDevice: Plain + Clone);
    fields!(HostDevice {
        instance: ash::Instance,
        physical_device: vk::PhysicalDevice,
        device: ash::Device,
        queue_family: u32,
        features: vk::PhysicalDeviceFeatures,
        debug_utils: bool,
    });
    let _: fn(&ash::Instance, vk::PhysicalDevice, &ash::Device, u32, vk::PhysicalDeviceFeatures) -> HostDevice =
        HostDevice::new;
    fields!(HostDevice { pipeline_cache: Option<PathBuf> });
}

fn host_frame() {
    implements!(HostFrame: Plain + Copy);
    fields!(HostFrame {
        commands: vk::CommandBuffer,
        size: [u32; 2],
        color: HostImage,
        depth: Option<HostImage>,
        view: [[f32; 4]; 4],
        projection: [[f32; 4]; 4],
        reversed_depth: bool,
        calls_in_flight: u32,
    });
    let _: fn(vk::CommandBuffer, [u32; 2], HostImage, [[f32; 4]; 4], [[f32; 4]; 4]) -> HostFrame = HostFrame::new;
    fields!(HostFrame { samples: SampleCount, clip_y_is_up: bool, view_handle: Option<ViewHandle> });
}

fn host_image() {
    implements!(HostImage: Plain + Copy);
    fields!(HostImage { image: vk::Image, view: vk::ImageView, format: vk::Format });
    let _: fn(vk::Image, vk::ImageView, vk::Format) -> HostImage = HostImage::new;
}

fn instance() {
    implements!(Instance: Plain + Copy + PartialEq);
    fields!(Instance {
        position: [f32; 3],
        rotation: [f32; 4],
        scale: f32,
        tint: [f32; 4],
        paused: bool,
        emitting: bool,
        persists: bool,
        radius: Option<f32>,
        sleeps: bool,
        seed: Option<u64>,
    });
    let _: fn([f32; 3]) -> Instance = Instance::at;
}

fn instance_handle() {
    implements!(InstanceHandle: Plain + Copy + Eq + Hash);
    let _: fn(InstanceHandle) -> EffectHandle = InstanceHandle::effect;
    let _: fn(InstanceHandle) -> u64 = InstanceHandle::number;
}

fn judgement() {
    implements!(Judgement: Plain + Clone + Eq);
    fields!(Judgement { verdict: Verdict, hazard: Option<String>, kept_because: Option<String> });
}

fn lab() {
    implements!(Lab: Debug + Send + Sync + Unpin);
    let _: fn(&Lab) -> Vec<&Barrier> = Lab::barriers;
    let _: fn(&mut Lab) -> Result<()> = Lab::check;
    let _: fn(&mut Lab, &str) -> Result<Verdict> = Lab::drop_barrier;
    let _: fn(&Gpu, &Effect, Settings) -> Result<Lab> = Lab::new;
    let _: fn(&Lab) -> &Plan = Lab::plan;
    let _: fn(&Gpu, &Effect, Settings, Box<dyn FnOnce(&mut World) -> Result<()>>) -> Result<Lab> = Lab::with_world;
    let _: fn(&Lab) -> Option<&'static str> = Lab::one_queue_reason;
    let _: fn(&Lab) -> Vec<Semaphore> = Lab::semaphores;
    let _: fn(&mut Lab, &str) -> Result<Judgement> = Lab::judge;
    let _: fn(&Lab, &str) -> Result<FaultModel> = Lab::model;
}

fn lighting() {
    implements!(Lighting: Plain + Clone + PartialEq);
    fields!(Lighting {
        ambient: [f32; 3],
        sun: [f32; 3],
        sun_direction: [f32; 3],
        lights: Vec<PointLight>,
        shadow_center: [f32; 3],
        shadow_radius: f32,
    });
    let _: usize = Lighting::MOST_LIGHTS;
}

#[cfg(feature = "window")]
fn overlay() {
    implements!(Overlay: Plain + Clone + Default);
    fields!(Overlay { atlas: Option<Arc<OverlayAtlas>>, meshes: Vec<OverlayMesh> });
}

#[cfg(feature = "window")]
fn overlay_atlas() {
    implements!(OverlayAtlas: Plain);
    let _: fn([u32; 2], Vec<u8>) -> OverlayAtlas = OverlayAtlas::new;
}

#[cfg(feature = "window")]
fn overlay_mesh() {
    implements!(OverlayMesh: Plain + Clone);
    let _: fn([u32; 4], Vec<OverlayVertex>, Vec<u32>) -> OverlayMesh = OverlayMesh::new;
}

#[cfg(feature = "window")]
fn overlay_vertex() {
    implements!(OverlayVertex: Plain + Copy);
    let _: fn([f32; 2], [f32; 2], [u8; 4]) -> OverlayVertex = OverlayVertex::new;
}

fn ownership_transfer() {
    implements!(OwnershipTransfer: Plain + Copy + Display + Eq);
    let _ = [OwnershipTransfer::Release, OwnershipTransfer::Acquire];
}

fn parameter() {
    implements!(Parameter: Plain + Clone + PartialEq);
    fields!(Parameter {
        key: String,
        group: String,
        help: String,
        value: Value,
        whole: bool,
        color: bool,
        min: Option<f64>,
        max: Option<f64>,
    });
}

fn particle() {
    implements!(Particle: Plain + Clone + PartialEq);
    fields!(Particle {
        id: u32,
        emitter: Arc<str>,
        position: [f32; 3],
        velocity: [f32; 3],
        age: f32,
        lifetime: f32,
        color: [f32; 4],
        size: f32,
        bounces: u32,
    });
    fields!(Particle { instance: Option<u64> });
}

fn particle_event() {
    implements!(ParticleEvent: Plain + Clone + PartialEq);
    fields!(ParticleEvent {
        instance: InstanceHandle,
        emitter: Arc<str>,
        id: u32,
        time: f64,
        position: [f32; 3],
        normal: [f32; 3],
        velocity: [f32; 3],
    });
}

fn pass_report() {
    implements!(PassReport: Plain + Clone);
    fields!(PassReport { name: &'static str, gpu: Option<Duration>, cpu: Option<Duration>, bytes: u64 });
    fields!(PassReport { queue: Queue });
}

fn picture() {
    implements!(Picture: Plain + Clone + Eq);
    fields!(Picture { size: [u32; 2], rgba: Vec<u8> });
}

fn pipeline_report() {
    implements!(PipelineReport: Plain + Clone);
    fields!(PipelineReport { pass: &'static str, writes: Arc<str>, shaders: Arc<[ShaderReport]> });
}

fn plan() {
    implements!(Plan: Plain + Clone + Default);
    fields!(Plan { stages: Vec<Stage> });
    let _: fn(&Plan) -> bool = Plan::models_a_fault;
    let _: fn(&Plan) -> Vec<Semaphore> = Plan::semaphores;
}

fn point_light() {
    implements!(PointLight: Plain + Copy + PartialEq);
    fields!(PointLight { position: [f32; 3], color: [f32; 3] });
    let _: fn([f32; 3], [f32; 3]) -> PointLight = PointLight::new;
}

fn projection() {
    implements!(Projection: Plain + Copy + Default + Eq + Hash);
    let _ = [Projection::Perspective, Projection::Orthographic];
}

fn queue() {
    implements!(Queue: Plain + Copy + Default + Display + Eq + Hash);
    let _ = [Queue::Graphics, Queue::Compute];
}

fn queue_count() {
    implements!(QueueCount: Plain + Copy + Default + Eq + Hash);
    let _ = [QueueCount::One, QueueCount::Two];
}

fn renderer() {
    implements!(Renderer: Debug + Send + Sync + Unpin);
    let _: fn(&mut Renderer, f64) = Renderer::advance;
    let _: fn(&Renderer) -> Camera = Renderer::camera;
    let _: fn(&mut Renderer) -> Result<()> = Renderer::draw;
    let _: fn(&Renderer) -> &Effect = Renderer::effect;
    let _: fn(&mut Renderer, &str, u32) -> Result<()> = Renderer::fire;
    let _: fn(&Renderer) -> bool = Renderer::is_emitting;
    let _: fn(&mut Renderer, &str, [f32; 3]) -> Result<()> = Renderer::move_emitter;
    let _: fn(&Gpu, &Effect, Settings) -> Result<Renderer> = Renderer::new;
    let _: fn(&mut Renderer) -> Result<Vec<Particle>> = Renderer::particles;
    #[cfg(feature = "window")]
    let _: fn(&mut Renderer, &mut WindowTarget, &Overlay) -> Result<bool> = Renderer::present;
    let _: fn(&mut Renderer) -> Result<Picture> = Renderer::render;
    let _: fn(&mut Renderer) -> Vec<FrameReport> = Renderer::reports;
    let _: fn(&mut Renderer) -> Result<()> = Renderer::restart;
    #[cfg(feature = "window")]
    let _: fn(&mut Renderer, &WindowTarget, &Overlay) -> Result<Picture> = Renderer::screenshot;
    let _: fn(&mut Renderer, Camera) = Renderer::set_camera;
    let _: fn(&mut Renderer, &Effect) -> Result<()> = Renderer::set_effect;
    let _: fn(&mut Renderer, bool) = Renderer::set_emitting;
    let _: fn(&mut Renderer, Settings) -> Result<()> = Renderer::set_settings;
    let _: fn(&Renderer) -> Settings = Renderer::settings;
    let _: fn(&mut Renderer, f64) -> Result<()> = Renderer::simulate;
    let _: fn(&mut Renderer) = Renderer::step;
    let _: fn(&Renderer) -> u64 = Renderer::steps_due;
    let _: fn(&Renderer) -> f64 = Renderer::time;
    let _: fn(&mut Renderer, u32) -> Result<Duration> = Renderer::time_copy;
    let _: fn(&mut Renderer, &str, [f32; 4]) -> Result<()> = Renderer::turn_emitter;
    let _: unsafe fn(&mut Renderer, &HostFrame) -> Result<()> = Renderer::record;
    #[cfg(feature = "shader-reload")]
    let _: unsafe fn(&mut Renderer, &std::path::Path) -> Result<()> = Renderer::reload_shaders;
    let _: fn(&mut Renderer) -> Result<()> = Renderer::wait;
    let _: fn(&mut Renderer, &str, f64) -> Result<()> = Renderer::set_property;
    let _: fn(&Renderer, &str) -> Result<Value> = Renderer::property;
    let _: fn(&mut Renderer, Option<FaultModel>) = Renderer::set_fault_model;
    let _: fn(&Renderer) -> Option<&FaultModel> = Renderer::fault_model;
    let _: fn(&mut Renderer) -> Result<()> = Renderer::wait_for_free_frame;
    let _: fn(&mut Renderer, &Overlay) -> Result<Picture> = Renderer::render_with_overlay;
    let _: fn(&Gpu, Settings) -> Result<Renderer> = Renderer::empty;
    let _: fn(&Renderer) -> &World = Renderer::world;
    let _: fn(&mut Renderer) -> &mut World = Renderer::world_mut;
    let _: fn(&Renderer) -> Camera = Renderer::home_camera;
    let _: fn(&Renderer) -> Option<&'static str> = Renderer::one_queue_reason;
    let _: fn(&mut Renderer) -> ViewHandle = Renderer::add_view;
    let _: fn(&mut Renderer, ViewHandle) -> Result<()> = Renderer::remove_view;
    let _: fn(&mut Renderer, ViewHandle, Camera, [u32; 2]) -> Result<Picture> = Renderer::render_view;
}

fn resource_use() {
    implements!(ResourceUse: Plain + Clone);
    fields!(ResourceUse { resource: Arc<str>, side: Option<char>, reads: bool, writes: bool });
}

fn sample_count() {
    implements!(SampleCount: Plain + Copy + Default + Display + Eq + Hash);
    let _ = [SampleCount::One, SampleCount::Two, SampleCount::Four, SampleCount::Eight];
    let _: &[SampleCount] = SampleCount::ALL;
}

fn scope() {
    implements!(Scope: Plain + Clone + Eq);
    fields!(Scope { stages: String, access: String, layout: Option<String> });
}

fn semaphore() {
    implements!(Semaphore: Plain + Clone);
    fields!(Semaphore { id: &'static str, wait: Wait, before: Option<usize> });
}

fn settings() {
    implements!(Settings: Plain + Copy + Default + PartialEq);
    fields!(Settings {
        size: [u32; 2],
        seed: u64,
        step_rate: f64,
        draw: DrawPath,
        simulation: Simulation,
        barriers: Barriers,
        shading: Shading,
        trim: bool,
        blending: bool,
        colors: bool,
        axes: bool,
        transparent: bool,
    });
    fields!(Settings {
        samples: SampleCount,
        instances: u32,
        queues: QueueCount,
        frames_in_flight: u32,
        isolate_passes: bool,
    });
    let _: u32 = Settings::MOST_FRAMES_IN_FLIGHT;
}

fn shader_detail() {
    implements!(ShaderDetail: Plain + Copy + Default + Eq);
    let _ = [ShaderDetail::Names, ShaderDetail::Statistics, ShaderDetail::MachineCode];
}

fn shader_report() {
    implements!(ShaderReport: Plain + Clone);
    fields!(ShaderReport {
        name: String,
        stage: String,
        statistics: Vec<ShaderStatistic>,
        machine_code: Option<String>,
    });
}

fn shader_statistic() {
    implements!(ShaderStatistic: Plain + Clone);
    fields!(ShaderStatistic { name: String, description: String, value: f64 });
}

fn shading() {
    implements!(Shading: Plain + Copy + Default + Display + Eq + FromStr<Err = Error> + Hash);
    let _: &[Shading] = Shading::ALL;
    let _ = [Shading::Normal, Shading::Wireframe, Shading::Overdraw];
}

fn simulation() {
    implements!(Simulation: Plain + Copy + Default + Display + Eq + FromStr<Err = Error> + Hash);
    let _: &[Simulation] = Simulation::ALL;
    let _ = [Simulation::Gpu, Simulation::Cpu];
}

fn span() {
    implements!(Span: Plain + Copy);
    fields!(Span { name: &'static str, start: Instant, length: Duration });
    let _: fn(&Span) -> Instant = Span::end;
}

fn stage() {
    implements!(Stage: Plain + Clone);
    fields!(Stage { pass: &'static str, name: String, barriers: Vec<Barrier>, uses: Vec<ResourceUse> });
    fields!(Stage { queue: Queue });
}

fn timeline() {
    implements!(Timeline: Plain + Clone);
    fields!(Timeline {
        cpu: Vec<Span>,
        graphics: Vec<Span>,
        compute: Vec<Span>,
        is_calibrated: bool,
        finished: Instant,
        overlap: Option<Duration>,
    });
}

fn validation_log() {
    implements!(ValidationLog: Plain + Clone + Default);
    let _: fn(&ValidationLog) -> Result<()> = ValidationLog::check;
    let _: fn(&ValidationLog) -> Vec<String> = ValidationLog::messages;
}

fn value() {
    implements!(Value: Plain + Clone + Display + PartialEq);
    let _: fn(&Value) -> Option<bool> = Value::as_bool;
    let _: fn(&Value) -> Option<f64> = Value::as_f64;
    let _: fn(&Value) -> Option<Vec<f64>> = Value::as_numbers;
    let _: fn(&Value) -> Option<&str> = Value::as_str;
    let _ = [Value::Bool(true), Value::Number(0.0_f64), Value::Text(String::new()), Value::List(Vec::<Value>::new())];
    let _: [Value; 9] = [
        "".into(),
        String::new().into(),
        vec![0.0_f64].into(),
        [0.0_f32; 3].into(),
        true.into(),
        0.0_f32.into(),
        0.0_f64.into(),
        0_i32.into(),
        0_u32.into(),
    ];
    let _: fn(Vec<(String, Value)>) -> Value = Value::Table;
    let _: for<'a> fn(&'a Value, &str) -> Option<&'a Value> = Value::get;
}

fn verdict() {
    implements!(Verdict: Plain + Clone + Eq);
    let _ = [
        Verdict::Witnessed { report: String::new() },
        Verdict::Covered { by: String::new() },
        Verdict::Invisible { reason: String::new() },
        Verdict::Unexplained,
    ];
}

fn view_handle() {
    implements!(ViewHandle: Plain + Copy + Eq + Hash);
}

fn wait() {
    implements!(Wait: Plain + Clone);
    fields!(Wait { name: &'static str, kind: &'static str, why: &'static str });
}

fn warning() {
    implements!(Warning: Plain + Clone + Display + Eq);
}

#[cfg(feature = "window")]
fn window_target<W: HasWindowHandle + HasDisplayHandle + Send + Sync + 'static>() {
    implements!(WindowTarget: Debug + Send + Sync + Unpin);
    let _: fn(&WindowTarget) -> &Gpu = WindowTarget::gpu;
    let _: fn(Arc<W>, [u32; 2], &GpuOptions) -> Result<WindowTarget> = WindowTarget::new;
    let _: fn(&mut WindowTarget, [u32; 2]) = WindowTarget::resize;
    let _: fn(&mut WindowTarget, bool) = WindowTarget::set_vsync;
    let _: fn(&mut WindowTarget, Box<dyn Fn() + Send + Sync>) = WindowTarget::set_before_present;
}

fn world() {
    implements!(World: Debug + Send + Sync + Unpin);
    let _: fn(&World) -> Lighting = World::lighting;
    let _: fn(&mut World, Option<Lighting>) -> Result<()> = World::set_lighting;
    let _: fn(&mut World, EffectHandle, &str, EventKind, u32) -> Result<()> = World::listen;
    let _: fn(&mut World) -> Vec<Event> = World::events;
    let _: fn(&mut World, InstanceHandle, &str, f64) -> Result<()> = World::set_property;
    let _: fn(&World, InstanceHandle, &str) -> Result<Value> = World::property;
    let _: fn(&mut World, Collider) -> Result<ColliderHandle> = World::add_collider;
    let _: fn(&mut World, ColliderHandle, Collider) -> Result<()> = World::set_collider;
    let _: fn(&mut World, ColliderHandle) -> Result<()> = World::remove_collider;
    let _: fn(&mut World, &Effect, u32) -> Result<EffectHandle> = World::load;
    let _: fn(&mut World, EffectHandle) -> Result<()> = World::unload;
    let _: fn(&World, &str) -> Option<EffectHandle> = World::effect_named;
    let _: fn(&mut World, EffectHandle, Instance) -> Result<InstanceHandle> = World::spawn;
    let _: fn(&mut World, InstanceHandle, Box<dyn FnOnce(&mut Instance)>) -> Result<()> = World::update;
    let _: fn(&mut World, InstanceHandle, &str, Burst) -> Result<()> = World::fire;
    let _: fn(&mut World, InstanceHandle) -> Result<()> = World::remove;
    let _: fn(&World, InstanceHandle) -> Result<Instance> = World::instance;
    let _: fn(&World, InstanceHandle) -> Result<f64> = World::time;
    let _: fn(&World) -> Option<InstanceHandle> = |world| world.instances().next();
}
