//! Anything that can need a barrier.

use std::{
    hash::{Hash, Hasher},
    sync::{Arc, Weak},
};

use super::{buffer::Buffer, image::Image, tracking::Tracking};

#[derive(Clone)]
pub enum Resource {
    Buffer(Arc<Buffer>),
    Image(Arc<Image>),
    /// The frame's host-visible readback buffer. The buffer itself is chosen when the frame is recorded.
    Readback(Arc<Tracking>),
}

impl Hash for Resource {
    fn hash<H: Hasher>(&self, state: &mut H) {
        // Each frame's readback buffer counts as a new resource, and all of them start alike.
        let tracking = (!matches!(self, Self::Readback(_))).then(|| self.tracking());
        tracking.hash(state);
    }
}

/// Names a resource without keeping its memory.
pub enum WeakResource {
    Buffer(Weak<Buffer>),
    Image(Weak<Image>),
    Readback(Arc<Tracking>),
}

impl WeakResource {
    pub fn upgrade(&self) -> Option<Resource> {
        match self {
            Self::Buffer(buffer) => buffer.upgrade().map(Resource::Buffer),
            Self::Image(image) => image.upgrade().map(Resource::Image),
            Self::Readback(tracking) => Some(Resource::Readback(tracking.clone())),
        }
    }
}

impl Resource {
    pub fn downgrade(&self) -> WeakResource {
        match self {
            Self::Buffer(buffer) => WeakResource::Buffer(Arc::downgrade(buffer)),
            Self::Image(image) => WeakResource::Image(Arc::downgrade(image)),
            Self::Readback(tracking) => WeakResource::Readback(tracking.clone()),
        }
    }

    pub fn tracking(&self) -> &Tracking {
        match self {
            Self::Buffer(buffer) => &buffer.tracking,
            Self::Image(image) => &image.tracking,
            Self::Readback(tracking) => tracking,
        }
    }
}
