//! The instance, the device, memory and the validation layer.

pub mod fault;
mod instance;
mod logical;
mod owned;
mod physical;
mod result;
mod validation;

#[cfg(feature = "window")]
pub use instance::{Instance, has_extension, loader};
pub use logical::{Device, GpuOptions, HostDevice};
pub use owned::Owned;
#[cfg(feature = "window")]
pub use physical::PhysicalDevice;
pub use physical::{DeviceInfo, DeviceKind, Requirements};
pub use result::Context;
pub use validation::ValidationLog;
