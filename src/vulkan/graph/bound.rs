//! What a command can be given: part of a buffer, an image, or bytes that are uploaded with the frame.

use std::{ops::Range, sync::Arc};

use ash::vk;

use crate::vulkan::resources::{Buffer, Image, Resource, Tracking};

/// Part of a buffer.
#[derive(Clone, Hash)]
pub struct BufferSlice {
    pub(in crate::vulkan) buffer: Arc<Buffer>,
    pub(in crate::vulkan) range: Range<u64>,
}

impl BufferSlice {
    pub fn new(buffer: &Arc<Buffer>, offset: u64, size: u64) -> Self {
        assert!(offset + size <= buffer.size, "a slice must lie within its buffer");
        Self { buffer: buffer.clone(), range: offset..offset + size }
    }

    pub fn whole(buffer: &Arc<Buffer>) -> Self {
        Self::new(buffer, 0, buffer.size)
    }

    /// Elements `first..first + count` of a buffer that holds an array of `T`.
    pub fn of<T>(buffer: &Arc<Buffer>, first: u32, count: u32) -> Self {
        let bytes = |elements: u32| u64::from(elements) * size_of::<T>() as u64;
        Self::new(buffer, bytes(first), bytes(count))
    }
}

#[derive(Clone, Hash)]
pub enum Bound {
    Buffer(BufferSlice),
    Image(Arc<Image>),
    /// A range of the frame's upload buffer. The host writes that before it submits the frame, so it needs no barrier.
    Upload(Range<u64>),
    /// The same, in the buffer for uploads that seldom change.
    KeptUpload(Range<u64>),
}

/// The two buffers that a frame's uploads are in.
#[derive(Clone, Copy)]
pub struct UploadBuffers {
    pub fresh: vk::Buffer,
    pub kept: vk::Buffer,
}

impl Bound {
    /// The first `bytes` of a buffer slice or an upload.
    pub fn start(&self, bytes: u64) -> Self {
        assert!(bytes <= self.size(), "a part must lie within the whole");
        let range = self.range().start..self.range().start + bytes;
        match self {
            Self::Buffer(slice) => Self::Buffer(BufferSlice { buffer: slice.buffer.clone(), range }),
            Self::Upload(_) => Self::Upload(range),
            Self::KeptUpload(_) => Self::KeptUpload(range),
            Self::Image(_) => self.clone(),
        }
    }

    /// `None` for an upload, which has no history.
    pub(in crate::vulkan) fn resource(&self) -> Option<Resource> {
        match self {
            Self::Buffer(slice) => Some(Resource::Buffer(slice.buffer.clone())),
            Self::Image(image) => Some(Resource::Image(image.clone())),
            Self::Upload(_) | Self::KeptUpload(_) => None,
        }
    }

    pub(super) fn tracking(&self) -> Option<&Tracking> {
        match self {
            Self::Buffer(slice) => Some(&slice.buffer.tracking),
            Self::Image(image) => Some(&image.tracking),
            Self::Upload(_) | Self::KeptUpload(_) => None,
        }
    }

    /// The buffer, if this is all of one.
    pub(in crate::vulkan) fn whole_buffer(&self) -> Option<&Buffer> {
        match self {
            Self::Buffer(BufferSlice { buffer, range }) if *range == (0..buffer.size) => Some(buffer),
            _ => None,
        }
    }

    /// If this is all of a buffer on a shelf: the shelf, and the buffer's place on it.
    pub(in crate::vulkan) fn shelf_place(&self) -> Option<(&Buffer, Range<u64>)> {
        self.whole_buffer()?.part_of()
    }

    /// The byte range within its buffer. It is empty for an image.
    pub(in crate::vulkan) fn range(&self) -> Range<u64> {
        match self {
            Self::Buffer(BufferSlice { range, .. }) | Self::Upload(range) | Self::KeptUpload(range) => range.clone(),
            Self::Image(_) => 0..0,
        }
    }

    pub(in crate::vulkan) fn size(&self) -> u64 {
        self.range().end - self.range().start
    }

    /// The buffer that [`range`](Self::range) lies in. It is null for an image.
    pub(in crate::vulkan) fn buffer(&self, uploads: UploadBuffers) -> vk::Buffer {
        match self {
            Self::Buffer(slice) => slice.buffer.handle.raw,
            Self::Upload(_) => uploads.fresh,
            Self::KeptUpload(_) => uploads.kept,
            Self::Image(_) => vk::Buffer::null(),
        }
    }
}

impl From<BufferSlice> for Bound {
    fn from(slice: BufferSlice) -> Self {
        Self::Buffer(slice)
    }
}

impl From<&Arc<Buffer>> for Bound {
    fn from(buffer: &Arc<Buffer>) -> Self {
        Self::Buffer(BufferSlice::whole(buffer))
    }
}

impl From<&Arc<Image>> for Bound {
    fn from(image: &Arc<Image>) -> Self {
        Self::Image(image.clone())
    }
}

impl From<&Bound> for Bound {
    fn from(bound: &Bound) -> Self {
        bound.clone()
    }
}

/// Anything that can be bound, or an `Option` of it. `None` is for a binding whose feature is off.
pub trait MaybeBound {
    fn maybe_bound(self) -> Option<Bound>;
}

impl<T: Into<Bound>> MaybeBound for T {
    fn maybe_bound(self) -> Option<Bound> {
        Some(self.into())
    }
}

impl<T: Into<Bound>> MaybeBound for Option<T> {
    fn maybe_bound(self) -> Option<Bound> {
        self.map(Into::into)
    }
}
