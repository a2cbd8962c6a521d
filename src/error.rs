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
    /// The device was lost. Everything made from the same [`Gpu`](crate::Gpu) is finished.
    DeviceLost,
    /// The validation layer reported something.
    Validation,
    /// Any other failure of the driver.
    Driver,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        Self { kind, message: message.to_string() }
    }

    pub(crate) fn input(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    /// The class of this error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}
