//! The named values of an effect.

use glam::Vec2;

use crate::cpu::kernel_inputs::KernelInputs;

impl KernelInputs<'_> {
    pub fn range_in_property(&self, index: usize) -> Vec2 {
        let ends = self.motion.properties[index];
        Vec2::new(ends.x, ends.y - ends.x)
    }
}
