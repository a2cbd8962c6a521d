//! The one error type.

use std::fmt;

/// The result of anything in Lutin that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, as a message that names the cause and, where there is one, the remedy.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// The class of an [`Error`], for deciding what to do about it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An effect, a file it names or an argument is wrong, or asks for more than the device offers.
    Input,
    /// The machine has no Vulkan loader, suitable device, display or validation layer.
    Unavailable,
    /// Host or device memory ran out.
    OutOfMemory,
    /// The device was lost. Everything made from the same [`Gpu`](crate::Gpu) is unusable.
    DeviceLost,
    /// The validation layer reported something, or validation found a declared use that its shader contradicts.
    Validation,
    /// Any other failure of the driver.
    Driver,
    /// An effect has as many instances as it was given room for. Nothing has changed.
    NoRoom,
    /// A handle names something that has finished or been removed, or that another world holds.
    StaleHandle,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        Self { kind, message: message.to_string() }
    }

    pub(crate) fn input(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    /// `activity` completes the sentence "it failed while ...".
    pub(crate) fn out_of_memory(activity: &str) -> Self {
        let remedy = "use fewer particles or a smaller picture, or close other programs";
        Self::new(ErrorKind::OutOfMemory, format!("out of memory while {activity}; {remedy}"))
    }

    /// For a resource that is larger than the device allows, found only when it is made or bound.
    pub(crate) fn past_limit(what: &str, needed: u64, most: u64, unit: &str) -> Self {
        Self::new(ErrorKind::OutOfMemory, format!("{what} needs {needed} {unit}, and this device allows {most}"))
    }

    pub(crate) fn device_lost(activity: &str) -> Self {
        let remedy = "start again, with fewer particles if a frame took seconds";
        Self::new(ErrorKind::DeviceLost, format!("the device was lost while {activity}; {remedy}"))
    }

    pub(crate) fn stale(what: &str) -> Self {
        Self::new(ErrorKind::StaleHandle, format!("this {what} has been removed, or belongs to another world"))
    }

    pub(crate) fn host_submits() -> Self {
        Self::input("Lutin submits nothing on a host's device; use `record`")
    }

    /// The class of this error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}
