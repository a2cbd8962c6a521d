//! Vulkan behind safe types.
//!
//! Passes describe a [`Frame`] as data. Planning it adds the barriers, and a [`Workspace`] turns it into commands.
//! A frame holds every resource that it names and is kept until the GPU has finished it, so nothing is destroyed
//! while in use.
#![allow(unsafe_code, reason = "this module is where Vulkan is called")]

mod adapter;
mod call;
mod descriptors;
mod device;
mod encode;
mod fault;
mod frame;
mod instance;
mod owned;
mod pipelines;
mod planned;
mod queries;
mod queue;
mod resource;
mod status;
#[cfg(feature = "window")]
mod swapchain;
mod validation;
#[cfg(feature = "window")]
mod window;
mod workspace;
#[cfg(feature = "window")]
mod xcb;

pub use adapter::{DeviceInfo, DeviceKind};
pub(crate) use call::{Binding, Call, Command, Constants, DepthMode, Raster, Slice};
pub(crate) use device::Device;
pub use device::{Gpu, GpuOptions, HostDevice};
pub(crate) use frame::{Attachments, ColorLoad, DepthLoad, Frame, Pass, Readback};
pub(crate) use pipelines::Pipelines;
pub(crate) use planned::PlannedFrame;
pub(crate) use queue::{CommandBuffer, FRAMES_IN_FLIGHT, Handoff, Queue};
pub(crate) use resource::{Buffer, Contents, Image, ImageShape, Label};
pub use validation::ValidationLog;
#[cfg(feature = "window")]
pub(crate) use window::Acquired;
#[cfg(feature = "window")]
pub use window::WindowTarget;
pub(crate) use workspace::{Finished, Workspace};
