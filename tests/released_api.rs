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
    Barrier, Change, FaultModel, Finding, FrameFile, Grade, Guard, Hazard, Judgement, Language, Mask,
    OwnershipTransfer, Plan, RaceOutcome, ResourceUse, Review, Scope, Semaphore, Stage, Wait,
};
use lutin::{
    Barriers, Burst, Camera, Ceilings, Checkpoint, Collider, ColliderHandle, ColliderShape, CpuTimes, DeviceInfo,
    DeviceKind, DrawPath, Effect, EffectHandle, EmitterReport, EmitterSpan, Error, ErrorKind, Event, EventKind,
    FillRate, FrameReport, Gpu, GpuOptions, HostDevice, HostFrame, HostImage, Instance, InstanceHandle, Lab,
    LeastTimes, Lighting, LinearPicture, Loading, MemoryReport, NodeReport, Parameter, PartReport, Particle,
    ParticleEvent, PassReport, PathTime, Picture, PipelineReport, PointLight, PostProcessing, Projection, Queue,
    QueueCount, Renderer, Reporting, ResourceMemory, Result, SampleCount, Scenery, Settings, ShaderDetail,
    ShaderReport, ShaderStatistic, Shading, Simulation, Span, Timeline, ValidationLog, Value, Verdict, View,
    ViewHandle, ViewSettings, Warning, World, WorldSettings,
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

fn ceilings() {
    implements!(Ceilings: Plain + Copy + PartialEq);
    fields!(Ceilings {
        bandwidth: f64,
        fill_rate: FillRate,
        compute_fill_rate: FillRate,
        arithmetic: f64,
        dependent_dispatch: Duration,
        measured_dispatch: Duration
    });
}

fn change() {
    implements!(Change: Plain + Clone + Display + Eq + FromStr<Err = Error>);
    let _: fn(&str) -> Change = Change::dropping;
    let _: fn(&Change) -> &str = Change::id;
}

fn checkpoint() {
    implements!(Checkpoint: Plain);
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

fn cpu_times() {
    implements!(CpuTimes: Plain + Copy + PartialEq);
    fields!(CpuTimes { building: Duration, planning: Duration, recording: Duration, submitting: Duration });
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
    fields!(DeviceInfo { pipeline_statistics: bool });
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
    let _: fn(&mut Effect, &str) -> Result<()> = Effect::remove;
    let _: fn(&Effect, &Effect) -> bool = Effect::simulates_as;
    let _: fn(&Effect) -> Vec<EmitterSpan> = Effect::spans;
    let _: fn(&Effect, u32) -> Camera = Effect::camera_for_copies;
}

fn effect_handle() {
    implements!(EffectHandle: Plain + Copy + Eq + Hash);
}

fn emitter_report() {
    implements!(EmitterReport: Plain + Clone);
    fields!(EmitterReport { name: Arc<str>, alive: u32, capacity: u32, dropped: u32 });
    fields!(EmitterReport { failed: u32 });
}

fn emitter_span() {
    implements!(EmitterSpan: Plain + Clone + PartialEq);
    fields!(EmitterSpan { name: String, first_birth: f64, last_birth: f64, end: f64 });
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
    let _: fn(&[Plan], &[Change]) -> FaultModel = FaultModel::with_changes;
    let _: fn(&FaultModel) -> &[Change] = FaultModel::changes;
}

fn fill_rate() {
    implements!(FillRate: Plain + Copy + PartialEq);
    fields!(FillRate { plain: f64, textured: f64 });
}

fn finding() {
    implements!(Finding: Plain + Clone + Default + Eq);
    fields!(Finding { summary: String, barrier: Option<String>, line: Option<usize>, hazard: Option<Hazard>, resource: Option<String>, commands: Option<[String; 2]>, missing: Vec<(Mask, Vec<String>)>, narrower: Vec<(Mask, Vec<String>)>, explanation: Vec<String>, unseen_because: Option<&'static str> });
}

fn frame_file() {
    implements!(FrameFile: Plain);
    let _: fn(PathBuf) -> Result<FrameFile> = FrameFile::load;
    let _: fn(&str, &str) -> Result<FrameFile> = FrameFile::parse;
    let _: fn(&FrameFile) -> Plan = FrameFile::plan;
    let _: fn(&FrameFile, Language) -> String = FrameFile::barriers_as;
    let _: fn(&FrameFile) -> Review = FrameFile::review;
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
    fields!(FrameReport { nodes: Vec<NodeReport>, is_reused: bool, compiled_pipelines: u32, uploaded_bytes: u64 });
    let _: fn(&FrameReport) -> CpuTimes = FrameReport::cpu_times;
}

fn gpu() {
    implements!(Gpu: Plain + Clone);
    let _: fn() -> Result<Vec<DeviceInfo>> = Gpu::devices;
    let _: fn(&Gpu) -> &DeviceInfo = Gpu::info;
    let _: fn(&Gpu) -> u64 = Gpu::memory_bytes;
    let _: fn(&GpuOptions) -> Result<Gpu> = Gpu::new;
    let _: unsafe fn(&HostDevice) -> Result<Gpu> = Gpu::from_host;
    let _: fn(&Gpu) -> ValidationLog = Gpu::validation;
    let _: fn(&Gpu, Duration) -> Result<Option<Ceilings>> = Gpu::measure_ceilings;
    let _: fn(&Gpu, Hazard, Guard, u32) -> Result<RaceOutcome> = Gpu::run_race;
    let _: fn(&Gpu, Guard, Duration) -> Result<Option<Duration>> = Gpu::time_barrier;
}

fn gpu_options() {
    implements!(GpuOptions: Plain + Clone + Default);
    fields!(GpuOptions { device: Option<String>, validate: bool });
    fields!(GpuOptions { shader_detail: ShaderDetail, pipeline_cache: Option<PathBuf> });
}

fn grade() {
    implements!(Grade: Plain + Copy + Default + Display + Eq + Ord);
    let _ = [Grade::Exact, Grade::Wider, Grade::Unsafe];
}

fn guard() {
    implements!(Guard: Plain + Copy + Display + Eq);
    let _ = [Guard::NoBarrier, Guard::Execution, Guard::Right, Guard::CatchAll];
    let _: &[Guard] = Guard::ALL;
    let _: fn(Guard, Hazard) -> bool = Guard::prevents;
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
    fields!(HostFrame { can_sample_color: bool });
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
    fields!(Judgement { chain: Vec<String> });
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
    let _: fn(World, View) -> Result<Lab> = Lab::of;
    let _: fn(&mut Lab, &[&str], Box<dyn FnMut(f64) -> Result<(), Error>>) -> Result<Vec<Judgement>, Error> =
        Lab::judge_all;
    let _: fn(&Lab, &[Change]) -> Result<FaultModel> = Lab::model_of;
    let _: fn(&Lab, &[Change]) -> Result<Review> = Lab::review;
    let _: for<'a> fn(&'a Lab, &str) -> Option<&'a Barrier> = Lab::barrier;
}

fn language() {
    implements!(Language: Plain + Copy + Eq);
    let _ = [Language::Ash, Language::C, Language::Toml];
}

fn least_times() {
    implements!(LeastTimes: Plain + Copy + PartialEq);
    fields!(LeastTimes { memory: Option<Duration>, fill: Option<Duration>, arithmetic: Option<Duration>, latency: Duration });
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

fn linear_picture() {
    implements!(LinearPicture: Plain + Clone + PartialEq);
    fields!(LinearPicture { size: [u32; 2], rgba: Vec<[f32; 4]> });
}

fn loading() {
    implements!(Loading: Debug + Send + Sync + Unpin);
    let _: fn(&Loading) -> bool = Loading::is_ready;
}

fn mask() {
    implements!(Mask: Plain + Copy + Display + Eq);
    let _ = [Mask::SourceStages, Mask::SourceAccess, Mask::DestinationStages, Mask::DestinationAccess];
    let _: [Mask; 4] = Mask::ALL;
    let _: fn(Mask) -> Vec<String> = Mask::choices;
}

fn memory_report() {
    implements!(MemoryReport: Plain + Clone);
    fields!(MemoryReport { resources: Vec<ResourceMemory>, reserved_bytes: u64 });
}

fn node_report() {
    implements!(NodeReport: Plain + Clone);
    fields!(NodeReport { pass: &'static str, name: String, queue: Queue, start: Instant, wait: Duration, parts: Vec<PartReport> });
    let _: fn(&NodeReport) -> Duration = NodeReport::gpu;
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

fn part_report() {
    implements!(PartReport: Plain + Clone);
    fields!(PartReport { emitter: Option<Arc<str>>, gpu: Duration, share: f64, invocations: Option<u64>, vertices: Option<u64>, fragments: Option<u64>, covered_pixels: Option<u64>, bytes: Option<u64>, operations: Option<u64> });
    let _: fn(&PartReport, &Ceilings) -> LeastTimes = PartReport::least_times;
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
    let _: &[&str] = PassReport::NAMES;
}

fn path_time() {
    implements!(PathTime: Plain + Copy + PartialEq);
    fields!(PathTime { path: DrawPath, frame: Duration });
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

fn post_processing() {
    implements!(PostProcessing: Plain + Clone + Default + PartialEq);
    let _: fn(&Effect) -> PostProcessing = PostProcessing::of;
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

fn race_outcome() {
    implements!(RaceOutcome: Plain + Clone);
    fields!(RaceOutcome { rounds: u32, wrong: Vec<u32>, is_reported: Option<bool> });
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
    let _: fn(&mut Renderer) -> Result<bool> = Renderer::measure_draw_paths;
    let _: fn(&Renderer) -> Vec<PathTime> = Renderer::draw_path_times;
}

fn reporting() {
    implements!(Reporting: Plain + Copy + Default + Display + Eq + FromStr<Err = Error> + Hash);
    let _ = [Reporting::Full, Reporting::Timings, Reporting::Off, Reporting::Detail];
    let _: &[Reporting] = Reporting::ALL;
}

fn resource_memory() {
    implements!(ResourceMemory: Plain + Clone);
    fields!(ResourceMemory { name: String, emitter: Option<Arc<str>>, bytes: u64 });
}

fn resource_use() {
    implements!(ResourceUse: Plain + Clone);
    fields!(ResourceUse { resource: Arc<str>, side: Option<char>, reads: bool, writes: bool });
}

fn review() {
    implements!(Review: Plain + Clone + Eq);
    fields!(Review { grade: Grade, findings: Vec<Finding> });
    let _: fn(&[Plan], &[Change]) -> Review = Review::new;
}

fn sample_count() {
    implements!(SampleCount: Plain + Copy + Default + Display + Eq + Hash);
    let _ = [SampleCount::One, SampleCount::Two, SampleCount::Four, SampleCount::Eight];
    let _: &[SampleCount] = SampleCount::ALL;
}

fn scenery() {
    implements!(Scenery: Plain + Clone + Default);
    let _: fn(&Effect) -> Scenery = Scenery::of;
    let _: fn(&Effect, u32) -> Scenery = Scenery::around_copies;
    let _: fn(Scenery) -> Scenery = Scenery::only_light;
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
    fields!(Settings { reporting: Reporting });
    let _: fn(&Settings) -> WorldSettings = Settings::for_world;
    let _: fn(&Settings) -> ViewSettings = Settings::for_view;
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
    fields!(Timeline { semaphore_waits: Vec<Span> });
    let _: fn(&Timeline, Queue) -> Option<Duration> = Timeline::semaphore_wait;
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

fn view() {
    implements!(View: Plain);
    let _: unsafe fn(&mut View, &mut World, &HostFrame) -> Result<()> = View::record;
    let _: fn(&mut View, &mut World, &HostFrame) -> Result<()> = View::prepare_for_host;
    let _: fn(&mut View, &mut World, f64) -> Result<()> = View::simulate;
    let _: fn(&mut View, &mut World) -> Result<()> = View::draw;
    let _: fn(&mut View, &mut World) -> Result<Picture> = View::render;
    let _: fn(&mut View, &mut World) -> Result<LinearPicture> = View::render_linear;
    let _: fn(&mut View, &mut World) -> Result<Vec<Particle>> = View::particles;
    #[cfg(feature = "window")]
    let _: fn(&mut View, &mut World, &mut WindowTarget, &Overlay) -> Result<bool> = View::present;
    #[cfg(feature = "window")]
    let _: fn(&mut View, &mut World, &WindowTarget, &Overlay) -> Result<Picture> = View::screenshot;
    #[cfg(feature = "window")]
    let _: fn(&mut View, &mut World, &Overlay) -> Result<Picture> = View::render_with_overlay;
    let _: fn(&mut View, &mut World) -> Result<()> = View::prepare;
    let _: fn(&Gpu, ViewSettings) -> Result<View> = View::new;
    let _: fn(&View) -> ViewSettings = View::settings;
    let _: fn(&mut View, ViewSettings) -> Result<()> = View::set_settings;
    let _: fn(&View) -> Camera = View::camera;
    let _: fn(&mut View, Camera) = View::set_camera;
    let _: fn(&mut View, PostProcessing) = View::set_post_processing;
    let _: fn(&mut View, &mut World) -> Result<bool> = View::measure_draw_paths;
    let _: fn(&View) -> Vec<PathTime> = View::draw_path_times;
}

fn view_handle() {
    implements!(ViewHandle: Plain + Copy + Eq + Hash);
}

fn view_settings() {
    implements!(ViewSettings: Plain + Copy + Default + PartialEq);
    fields!(ViewSettings {
        size: [u32; 2],
        samples: SampleCount,
        draw: DrawPath,
        shading: Shading,
        trim: bool,
        blending: bool,
        colors: bool,
        axes: bool,
        transparent: bool
    });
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
    let _: fn(&World) -> MemoryReport = World::memory;
    let _: fn(&mut World, &Effect, u32, &mut [&mut View]) -> Result<Loading> = World::load_in_background;
    let _: fn(&mut World, Loading) -> Result<EffectHandle> = World::finish_loading;
    let _: fn(&mut World) -> Result<Checkpoint> = World::checkpoint;
    let _: fn(&World) -> u64 = World::checkpoint_bytes;
    let _: fn(&mut World, &Checkpoint) -> Result<()> = World::restore;
    let _: fn(&World, EffectHandle) -> Result<bool> = World::is_emitting;
    let _: fn(&mut World, EffectHandle, bool) -> Result<()> = World::set_emitting;
    let _: fn(&mut World, EffectHandle, &str, [f32; 3]) -> Result<()> = World::move_emitter;
    let _: fn(&mut World, EffectHandle, &str, [f32; 4]) -> Result<()> = World::turn_emitter;
    let _: fn(&mut World, EffectHandle, &str, u32) -> Result<()> = World::fire_emitter;
    let _: fn(&Gpu, WorldSettings) -> Result<World> = World::new;
    let _: fn(&mut World, &Effect) -> Result<EffectHandle> = World::play;
    let _: fn(&mut World, &Effect, u32) -> Result<EffectHandle> = World::play_copies;
    let _: fn(&mut World, EffectHandle, &Effect) -> Result<()> = World::reload;
    let _: fn(&mut World, EffectHandle, &[&str]) -> Result<()> = World::set_hidden;
    let _: fn(&World, EffectHandle) -> Result<&Effect> = World::effect;
    let _: fn(&World) -> WorldSettings = World::settings;
    let _: fn(&mut World, WorldSettings) -> Result<()> = World::set_settings;
    let _: fn(&mut World) -> Result<()> = World::restart;
    let _: fn(&mut World) -> Result<u64> = World::rewind;
    let _: fn(&World) -> &Scenery = World::scenery;
    let _: fn(&mut World, Scenery) -> Result<()> = World::set_scenery;
    let _: fn(&mut World, EffectHandle, &str, f64) -> Result<()> = World::set_effect_property;
    let _: fn(&World, EffectHandle, &str) -> Result<Value> = World::effect_property;
    let _: fn(&World) -> f64 = World::now;
    let _: fn(&mut World, f64) = World::advance;
    let _: fn(&mut World) = World::step;
    let _: fn(&World) -> u64 = World::steps_due;
    let _: fn(&mut World, f64) -> Result<()> = World::simulate;
    let _: fn(&mut World) -> Result<()> = World::wait_for_free_frame;
    let _: fn(&mut World) -> Result<()> = World::wait;
    let _: fn(&mut World) -> Vec<FrameReport> = World::reports;
    let _: fn(&World) -> Option<&'static str> = World::one_queue_reason;
    let _: fn(&mut World, Option<FaultModel>) = World::set_fault_model;
    let _: fn(&World) -> Option<&FaultModel> = World::fault_model;
    #[cfg(feature = "shader-reload")]
    let _: unsafe fn(&mut World, &std::path::Path) -> Result<()> = World::reload_shaders;
    let _: fn(&World) -> Vec<Warning> = World::warnings;
    let _: fn(&mut World, u32) -> Result<Duration> = World::time_copy;
}

fn world_settings() {
    implements!(WorldSettings: Plain + Copy + Default + PartialEq);
    fields!(WorldSettings {
        seed: u64,
        step_rate: f64,
        simulation: Simulation,
        barriers: Barriers,
        queues: QueueCount,
        frames_in_flight: u32,
        isolate_passes: bool,
        reporting: Reporting
    });
    let _: u32 = WorldSettings::MOST_FRAMES_IN_FLIGHT;
}
