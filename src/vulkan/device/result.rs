//! Turns Vulkan's result codes into errors that a user can act on.

use ash::vk;

use crate::error::{Error, ErrorKind, Result};

pub trait Context<T> {
    /// `activity` completes the sentence "it failed while ...".
    fn context(self, activity: &str) -> Result<T>;
}

impl<T> Context<T> for Result<T, vk::Result> {
    fn context(self, activity: &str) -> Result<T> {
        self.map_err(|code| match code {
            vk::Result::ERROR_OUT_OF_HOST_MEMORY | vk::Result::ERROR_OUT_OF_DEVICE_MEMORY => {
                Error::out_of_memory(activity)
            }
            vk::Result::ERROR_DEVICE_LOST => Error::device_lost(activity),
            code => Error::new(ErrorKind::Driver, format!("the Vulkan driver failed while {activity}: {code:?}")),
        })
    }
}
