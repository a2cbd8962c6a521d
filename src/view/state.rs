//! What a view keeps from frame to frame.

use std::sync::Arc;

use super::target_cache::TargetCache;
use crate::{effect::Camera, vulkan::Device};

/// One way of looking at a world. Drawing takes no step, so several views can draw the same one.
pub struct View {
    pub device: Arc<Device>,
    pub camera: Camera,
    /// The images and buffers whose contents are needed only within a frame.
    pub cache: TargetCache,
}

impl View {
    pub fn new(device: &Arc<Device>, camera: Camera) -> Self {
        Self { device: device.clone(), camera, cache: TargetCache::new(device) }
    }
}
