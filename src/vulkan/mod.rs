//! The Vulkan layer: a frame graph with automatic barriers. It knows nothing of what is drawn, and can be read alone.
//!
//! A frame goes through three forms:
//!
//! 1. A [`FrameGraph`] lists *nodes*. A node is a set of commands that need no barrier between them, and each command
//!    declares what it reads and writes.
//! 2. A [`PlannedFrame`](graph::PlannedFrame) has matched each call to its shaders, and adds the barriers, ownership
//!    transfers and semaphores that the declarations call for.
//! 3. [`FramesInFlight`] records that into command buffers, submits it, and later reads its results.
//!
//! Most frames have the same graph as an earlier one, and differ only in the bytes that they upload. Such a frame skips
//! from 1 to the submission, with the earlier one's plan and command buffers.
//!
//! A frame holds a reference to every object that it uses, and is kept until the GPU has finished it. So nothing is
//! destroyed while in use.
//!
//! | Folder | Job |
//! |---|---|
//! | [`device`] | The instance, the device, memory and the validation layer. |
//! | [`barriers`] | From declared uses to `vkCmdPipelineBarrier2`, and to the semaphores between two queues. |
//! | [`proof`] | Checks a plan against the specification, and says what each part of it is needed for. |
//! | [`resources`] | Buffers and images. |
//! | [`shaders`] | SPIR-V: its bindings, its specialization, and what it really reads and writes. |
//! | [`graph`] | Commands and nodes as data. |
//! | [`pipelines`] | Pipelines, their caches and statistics, and descriptor sets. |
//! | [`submit`] | Command buffers, queries and frames in flight. |
//! | `present` | The surface and the swapchain. |
#![allow(unsafe_code, reason = "this module is where Vulkan is called")]

mod account;
pub mod barriers;
mod device;
mod graph;
mod pipelines;
#[cfg(feature = "window")]
mod present;
pub mod proof;
mod resources;
mod shaders;
mod submit;
#[cfg(test)]
pub mod testing;
mod unique;

pub use account::Account;
pub use device::{
    Device, DeviceInfo, DeviceKind, GpuOptions, HostDevice, KernelShape, Queue, Requirements, SampleCount,
    ShaderDetail, ValidationLog,
};
#[cfg(test)]
pub use device::{Interleaving, Quirks};
pub use graph::{
    Attachments, BarrierMasks, Bound, BufferSlice, Call, ColorLoad, Command, DepthLoad, DepthMode, FaultInjector,
    FrameGraph, FrameOptions, KeptBytes, MAX_WORKGROUPS, Pass, Placeholders, RasterState, Readback, Rehearsal,
    rounded_up, workgroup_grid,
};
pub use pipelines::{HeldPipelines, PipelineCache, PipelineReport, ShaderReport, ShaderStatistic};
#[cfg(feature = "window")]
pub use present::{AcquiredImage, Presenter};
pub use resources::{Buffer, Contents, Image, ImageShape, Label, Shelves};
#[cfg(test)]
pub use shaders::DescriptorKind;
pub use shaders::{
    BindingName, BindingNumber, ConstantId, Constants, Linker, ShaderCode, ShaderId, ShaderSet, TEXEL_VIEWS,
};
pub use submit::{
    DryRun, FrameContents, FrameResults, FramesInFlight, NodeResult, PartResult, Span, SwapchainSemaphores, Timeline,
};
pub use unique::UniqueId;
