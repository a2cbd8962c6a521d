//! The instance, the device, memory and the validation layer.

pub mod fault;
mod instance;
mod ledger;
mod limits;
mod logical;
mod options;
mod owned;
mod physical;
mod queue;
mod quirks;
mod result;
mod sample_count;
mod validation;

#[cfg(feature = "window")]
pub use instance::{Instance, has_extension, loader};
pub use logical::Device;
pub use options::{GpuOptions, HostDevice, ShaderDetail};
pub use owned::Owned;
#[cfg(feature = "window")]
pub use physical::PhysicalDevice;
pub use physical::{DeviceInfo, DeviceKind, Requirements};
pub use queue::{Interleaving, PerQueue, Queue};
pub use quirks::{KernelShape, Quirks};
pub use result::Context;
pub use sample_count::SampleCount;
pub use validation::ValidationLog;
