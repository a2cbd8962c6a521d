//! Device memory that frees itself.

use std::sync::Arc;

use ash::vk;
use gpu_allocator::{MemoryLocation, vulkan::Allocation};

use super::{
    garbage::{self, Filler},
    tracking::Label,
};
use crate::{
    error::Result,
    vulkan::device::{Device, fault},
};

pub struct Memory {
    pub allocation: Allocation,
    device: Arc<Device>,
}

impl Memory {
    /// `linear` is true for a buffer, and false for an image.
    pub fn new(
        device: &Arc<Device>,
        label: &Label,
        requirements: vk::MemoryRequirements,
        location: MemoryLocation,
        linear: bool,
    ) -> Result<Self> {
        let wants_garbage = device.validates() || fault::IS_ON;
        // Only a host submits to its device.
        let may_need_filler = wants_garbage && location == MemoryLocation::GpuOnly && !device.is_hosted();
        let filler = if may_need_filler { Filler::new(device, requirements, linear)? } else { None };
        let requirements = filler.as_ref().map_or(requirements, |filler| filler.requirements);
        let allocation = device.allocate(&label.full(), label.account.as_ref(), requirements, location, linear)?;
        let mut memory = Self { allocation, device: device.clone() };
        match (memory.allocation.mapped_slice_mut(), filler) {
            (Some(mapped), _) if wants_garbage => garbage::fill_by_host(mapped),
            // SAFETY: the allocation is new, and was made to the filler's requirements.
            (None, Some(filler)) => unsafe { filler.fill(&memory.allocation)? },
            _ => {}
        }
        Ok(memory)
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        self.device.free(std::mem::take(&mut self.allocation));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vulkan::testing::validated_device;

    #[test]
    fn the_device_fills_all_of_an_allocation_and_nothing_beside_it() {
        let device = validated_device();
        let wanted = vk::MemoryRequirements { size: 4096, alignment: 4, memory_type_bits: u32::MAX };
        let filler = Filler::new(&device, wanted, true).unwrap().unwrap();
        // The test looks at the result, so it takes memory that every device can map.
        let memories = [(); 3].map(|()| {
            let mut memory =
                Memory::new(&device, &"fresh".into(), filler.requirements, MemoryLocation::GpuToCpu, true).unwrap();
            memory.allocation.mapped_slice_mut().unwrap().fill(0);
            memory
        });
        // SAFETY: it meets the requirements, and nothing uses it.
        unsafe { filler.fill(&memories[1].allocation).unwrap() };
        for (memory, word) in memories.iter().zip([0, garbage::GARBAGE, 0]) {
            assert_eq!(memory.allocation.mapped_slice().unwrap()[..4096], word.to_ne_bytes().repeat(1024));
        }
        device.validation_log().check().unwrap();
    }
}
