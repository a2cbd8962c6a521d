//! A GPU particle engine on explicit Vulkan, with every barrier explained and every pass timed.
//!
//! An [`Effect`] is a small text file. A [`World`] runs any number of them on a [`Gpu`], and a [`View`] draws it:
//!
//! ```
//! use lutin::{Effect, Gpu, GpuOptions, View, ViewSettings, World, WorldSettings};
//!
//! let gpu = Gpu::new(&GpuOptions::default())?;
//! let mut world = World::new(&gpu, WorldSettings::default())?;
//! world.play(&Effect::parse("format = 1\n[[emitter]]\nrate = 100\nvelocity = { speed = 2, spread = 30 }")?)?;
//! world.simulate(2.0)?;
//!
//! let mut view = View::new(&gpu, ViewSettings::default())?;
//! assert_eq!(view.particles(&mut world)?.len(), 200);
//! assert_eq!(view.render(&mut world)?.size, [1280, 720]);
//! # Ok::<(), lutin::Error>(())
//! ```
//!
//! To draw inside another renderer, see [`Gpu::from_host`] and [`View::record`]. A [`Renderer`] is one world and one
//! view behind one set of calls, for a program that shows one effect.
//!
//! | Feature | Adds |
//! |---|---|
//! | `window` | `WindowTarget`, `Overlay` and `View::present` |
//! | `shader-reload` | `World::reload_shaders` |
//! | `gltf`, `ply`, `stl` | a mesh format each, beside OBJ |
//! | `bmp`, `dds`, `exr`, `hdr`, `jpeg`, `tga`, `webp` | a texture format each, beside PNG |
//! | `formats` (default) | all of those formats |
//! | `app` (default) | all of the above, and the `lutin` program |

// `docs/architecture.md` is the map of these modules. Start at `frame`.
mod algorithms;
mod cpu;
mod effect;
mod error;
mod frame;
mod frame_file;
mod gpu;
mod interface;
mod lab;
mod limits;
mod mutex;
mod params;
mod passes;
mod renderer;
mod report;
mod resource_cache;
mod settings;
mod shaders;
pub mod sync;
mod view;
mod vulkan;
mod world;

/// The version of ash whose types [`HostDevice`] and [`HostFrame`] take.
pub use ash;
pub use effect::{Camera, Effect, EmitterSpan, Parameter, Projection, Value, Warning};
pub use error::{Error, ErrorKind, Result};
pub use gpu::Gpu;
pub use lab::Lab;
#[cfg(feature = "window")]
pub use passes::overlay::{Overlay, OverlayAtlas, OverlayMesh, OverlayVertex};
pub use renderer::{Renderer, Settings};
pub use report::{
    Ceilings, CpuTimes, EmitterReport, FillRate, FrameReport, LeastTimes, MemoryReport, NodeReport, PartReport,
    PassReport, ResourceMemory,
};
pub use settings::{Barriers, DrawPath, QueueCount, Reporting, Shading, Simulation, ViewSettings, WorldSettings};
#[cfg(feature = "window")]
pub use view::WindowTarget;
pub use view::{HostFrame, HostImage, LinearPicture, Particle, PathTime, Picture, PostProcessing, View};
pub use vulkan::{
    DeviceInfo, DeviceKind, GpuOptions, HostDevice, PipelineReport, Queue, SampleCount, ShaderDetail, ShaderReport,
    ShaderStatistic, Span, Timeline, ValidationLog, proof::Verdict,
};
pub use world::{
    Burst, Checkpoint, Collider, ColliderHandle, ColliderShape, EffectHandle, Event, EventKind, Instance,
    InstanceHandle, Lighting, Loading, ParticleEvent, PointLight, Scenery, ViewHandle, World,
};

// Hosts share these between threads, so a new field must not take that away.
const _: () = {
    const fn shareable<T: Send + Sync>() {}
    shareable::<(Checkpoint, Effect, Error, FrameReport, Gpu, Lab, Loading, Renderer, ValidationLog, View, World)>();
    #[cfg(feature = "window")]
    shareable::<(Overlay, WindowTarget)>();
};
