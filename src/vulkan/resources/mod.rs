//! Buffers and images. Each carries its name and its history of uses, from which its barriers are planned.

mod buffer;
mod garbage;
mod image;
mod memory;
mod resource;
mod shelf;
mod tracking;

pub use buffer::Buffer;
pub use image::{Image, ImageShape};
pub use resource::{Resource, WeakResource};
pub use shelf::Shelves;
pub use tracking::{Contents, Label, Tracking};
