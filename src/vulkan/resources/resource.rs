//! Anything that can need a barrier.

use std::sync::Arc;

use super::{buffer::Buffer, image::Image, tracking::Tracking};

#[derive(Clone)]
pub enum Resource {
    Buffer(Arc<Buffer>),
    Image(Arc<Image>),
    /// The frame's host-visible readback buffer. The buffer itself is chosen when the frame is recorded.
    Readback(Arc<Tracking>),
}

impl Resource {
    pub fn tracking(&self) -> &Tracking {
        match self {
            Self::Buffer(buffer) => &buffer.tracking,
            Self::Image(image) => &image.tracking,
            Self::Readback(tracking) => tracking,
        }
    }
}
