//! What a view keeps from frame to frame.

use std::sync::Arc;

use super::{drawn_shadow_map::DrawnShadowMap, target_cache::TargetCache};
use crate::{effect::Camera, vulkan::Device};

/// One way of looking at a world. Drawing takes no step, so several views can draw the same one.
pub struct View {
    pub device: Arc<Device>,
    pub camera: Camera,
    /// The images and buffers whose contents are needed only within a frame.
    pub cache: TargetCache,
    /// The exception: the shadow map in the cache keeps its contents.
    pub shadow_map: DrawnShadowMap,
}

impl View {
    pub fn new(device: &Arc<Device>, camera: Camera) -> Self {
        Self { device: device.clone(), camera, cache: TargetCache::new(device), shadow_map: DrawnShadowMap::default() }
    }

    /// Makes the next frame draw the shadow map again.
    pub fn forget_shadow_map(&mut self) {
        self.shadow_map = DrawnShadowMap::default();
    }
}
