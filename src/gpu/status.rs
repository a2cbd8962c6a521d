//! Vulkan's result codes as errors that a user can act on.

use ash::vk;

use crate::{Error, ErrorKind, Result};

pub trait Doing<T> {
    /// `what` completes "while ...".
    fn doing(self, what: &str) -> Result<T>;
}

impl<T> Doing<T> for Result<T, vk::Result> {
    fn doing(self, what: &str) -> Result<T> {
        self.map_err(|code| match code {
            vk::Result::ERROR_OUT_OF_HOST_MEMORY | vk::Result::ERROR_OUT_OF_DEVICE_MEMORY => Error::new(
                ErrorKind::OutOfMemory,
                format!(
                    "out of memory while {what}; use fewer particles or a smaller picture, or close other programs"
                ),
            ),
            vk::Result::ERROR_DEVICE_LOST => Error::new(
                ErrorKind::DeviceLost,
                format!("the device was lost while {what}; start again, with fewer particles if a frame took seconds"),
            ),
            code => Error::new(ErrorKind::Driver, format!("the Vulkan driver failed while {what}: {code:?}")),
        })
    }
}
