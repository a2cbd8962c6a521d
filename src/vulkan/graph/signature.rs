//! Tells whether two frames have the same graph.

use std::hash::{Hash, Hasher};

use super::{frame_graph::FrameGraph, planned_frame::FrameOptions};

/// All that a frame's plan, descriptors and commands are made from, apart from the histories of its resources. The
/// contents of its uploads are not part of it.
///
/// It holds every byte that [`Hash`] is given, not a digest of them, so two that are equal are so for certain.
/// Resources and shaders are in it by ids that are never given out twice.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Signature(Vec<u8>);

impl Hasher for Signature {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn finish(&self) -> u64 {
        unreachable!("signatures are compared whole")
    }
}

impl Signature {
    /// Becomes the signature of `graph`, in the memory that it has.
    pub(in crate::vulkan) fn set(&mut self, graph: &mut FrameGraph, options: FrameOptions) {
        graph.add_readback();
        self.0.clear();
        let sizes = (graph.uploads.fresh.len(), graph.uploads.kept_size, graph.readback_size);
        (sizes, options, graph.has_two_queues, &graph.shaders, &graph.nodes).hash(self);
    }
}
