//! A GPU particle engine on explicit Vulkan.

mod error;

pub use error::{Error, ErrorKind, Result};
