//! A GPU particle engine on explicit Vulkan, with every barrier explained and every pass timed.
//!
//! An [`Effect`] is a small text file. A [`Renderer`] runs it on a [`Gpu`]:
//!
//! ```
//! use lutin::{Effect, Gpu, GpuOptions, Renderer, Settings};
//!
//! let gpu = Gpu::new(&GpuOptions::default())?;
//! let effect = Effect::parse("format = 1\n[[emitter]]\nrate = 100\nvelocity = { speed = 2, spread = 30 }")?;
//! let mut renderer = Renderer::new(&gpu, &effect, Settings::default())?;
//! renderer.simulate(2.0)?;
//! assert_eq!(renderer.particles()?.len(), 200);
//! assert_eq!(renderer.render()?.size, [1280, 720]);
//! # Ok::<(), lutin::Error>(())
//! ```
//!
//! For many effects at once, see [`World`]. To draw inside another renderer, see [`Gpu::from_host`] and
//! [`Renderer::record`].
//!
//! | Feature | Adds |
//! |---|---|
//! | `window` | `WindowTarget`, `Overlay` and `Renderer::present` |
//! | `shader-reload` | `Renderer::reload_shaders` |
//! | `app` (default) | both, and the `lutin` program |

// `docs/architecture.md` is the map of these modules. Start at `frame`.
mod algorithms;
mod cpu;
mod effect;
mod error;
mod frame;
mod gpu;
mod interface;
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
pub use effect::{Camera, Effect, Parameter, Projection, Value, Warning};
pub use error::{Error, ErrorKind, Result};
pub use gpu::Gpu;
#[cfg(feature = "window")]
pub use passes::overlay::{Overlay, OverlayAtlas, OverlayMesh, OverlayVertex};
#[cfg(feature = "window")]
pub use renderer::WindowTarget;
pub use renderer::{HostFrame, HostImage, Lab, Particle, PathTime, Picture, Renderer};
pub use report::{EmitterReport, FrameReport, PassReport};
pub use settings::{Barriers, DrawPath, QueueCount, Settings, Shading, Simulation};
pub use vulkan::{
    DeviceInfo, DeviceKind, GpuOptions, HostDevice, PipelineReport, Queue, SampleCount, ShaderDetail, ShaderReport,
    ShaderStatistic, Span, Timeline, ValidationLog, proof::Verdict,
};
pub use world::{
    Burst, Collider, ColliderHandle, ColliderShape, EffectHandle, Event, EventKind, Instance, InstanceHandle, Lighting,
    ParticleEvent, PointLight, ViewHandle, World,
};

// Hosts share these between threads, so a new field must not take that away.
const _: () = {
    const fn shareable<T: Send + Sync>() {}
    shareable::<(Effect, Error, FrameReport, Gpu, Lab, Renderer, ValidationLog)>();
    #[cfg(feature = "window")]
    shareable::<(Overlay, WindowTarget)>();
};
