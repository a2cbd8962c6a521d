//! What a view keeps from frame to frame.

use std::{collections::HashMap, sync::Arc};

use super::{draw_buffers::EffectBuffers, target_cache::TargetCache};
use crate::{
    effect::Camera,
    error::Result,
    vulkan::Device,
    world::{EffectId, RunningEffect},
};

/// One way of looking at a world. Drawing does not change the world, so several views can draw the same one.
pub struct View {
    pub device: Arc<Device>,
    pub camera: Camera,
    /// Images and buffers whose size follows the picture's.
    pub pool: TargetCache,
    /// Buffers whose size follows each effect's.
    pub buffers: HashMap<EffectId, EffectBuffers>,
}

impl View {
    pub fn new(device: &Arc<Device>, camera: Camera) -> Self {
        Self { device: device.clone(), camera, pool: TargetCache::new(device), buffers: HashMap::new() }
    }

    /// Allocates the buffers to draw `effect` as `id`. Call it for each effect that joins the world or is replaced
    /// there. If it fails, the view keeps the buffers that it had.
    pub fn allocate_for(&mut self, id: EffectId, effect: &RunningEffect) -> Result<()> {
        let buffers = EffectBuffers::new(&self.device, effect, self.buffers.get(&id))?;
        self.buffers.insert(id, buffers);
        Ok(())
    }
}
