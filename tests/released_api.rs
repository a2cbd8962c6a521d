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
use std::time::Duration;

use lutin::ash::{self, vk};
use lutin::sync::{Barrier, Hazard, Plan, ResourceUse, Scope, Stage, Wait};
use lutin::{
    Barriers, Camera, DeviceInfo, DeviceKind, DrawPath, Effect, EmitterReport, Error, ErrorKind, FrameReport, Gpu,
    GpuOptions, HostDevice, HostFrame, HostImage, Lab, Parameter, Particle, PassReport, Picture, Projection, Renderer,
    Result, Settings, Shading, Simulation, ValidationLog, Value, Verdict, Warning,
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
}

fn barriers() {
    implements!(Barriers: Plain + Copy + Default + Display + Eq + FromStr<Err = Error> + Hash);
    let _: &[Barriers] = Barriers::ALL;
    let _ = [Barriers::Precise, Barriers::Full];
}

fn camera() {
    implements!(Camera: Plain + Copy + Default + PartialEq);
    fields!(Camera { position: [f32; 3], target: [f32; 3], fov: f32, projection: Projection });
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
}

fn device_kind() {
    implements!(DeviceKind: Plain + Copy + Display + Ord);
    let _ = [DeviceKind::Discrete, DeviceKind::Integrated, DeviceKind::Virtual, DeviceKind::Other, DeviceKind::Cpu];
}

fn draw_path() {
    implements!(DrawPath: Plain + Copy + Default + Display + Eq + FromStr<Err = Error> + Hash);
    let _: &[DrawPath] = DrawPath::ALL;
    let _ = [DrawPath::Auto, DrawPath::Geometry, DrawPath::Instanced, DrawPath::Pulled, DrawPath::Compute];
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
}

fn emitter_report() {
    implements!(EmitterReport: Plain + Clone);
    fields!(EmitterReport { name: Arc<str>, alive: u32, capacity: u32, dropped: u32 });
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
}

fn hazard() {
    implements!(Hazard: Plain + Copy + Display + Eq);
    let _ = [Hazard::ReadAfterWrite, Hazard::WriteAfterRead, Hazard::WriteAfterWrite, Hazard::LayoutTransition];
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
}

fn host_image() {
    implements!(HostImage: Plain + Copy);
    fields!(HostImage { image: vk::Image, view: vk::ImageView, format: vk::Format });
    let _: fn(vk::Image, vk::ImageView, vk::Format) -> HostImage = HostImage::new;
}

fn lab() {
    implements!(Lab: Debug + Send + Sync + Unpin);
    let _: fn(&Lab) -> Vec<&Barrier> = Lab::barriers;
    let _: fn(&mut Lab) -> Result<()> = Lab::check;
    let _: fn(&mut Lab, &str) -> Result<Verdict> = Lab::drop_barrier;
    let _: fn(&Gpu, &Effect, Settings) -> Result<Lab> = Lab::new;
    let _: fn(&Lab) -> &Plan = Lab::plan;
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
}

fn pass_report() {
    implements!(PassReport: Plain + Clone);
    fields!(PassReport { name: &'static str, gpu: Option<Duration>, cpu: Option<Duration>, bytes: u64 });
}

fn picture() {
    implements!(Picture: Plain + Clone + Eq);
    fields!(Picture { size: [u32; 2], rgba: Vec<u8> });
}

fn plan() {
    implements!(Plan: Plain + Clone + Default);
    fields!(Plan { stages: Vec<Stage> });
}

fn projection() {
    implements!(Projection: Plain + Copy + Default + Eq + Hash);
    let _ = [Projection::Perspective, Projection::Orthographic];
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
}

fn resource_use() {
    implements!(ResourceUse: Plain + Clone);
    fields!(ResourceUse { resource: Arc<str>, side: Option<char>, reads: bool, writes: bool });
}

fn scope() {
    implements!(Scope: Plain + Clone + Eq);
    fields!(Scope { stages: String, access: String, layout: Option<String> });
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

fn stage() {
    implements!(Stage: Plain + Clone);
    fields!(Stage { pass: &'static str, name: String, barriers: Vec<Barrier>, uses: Vec<ResourceUse> });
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
}
