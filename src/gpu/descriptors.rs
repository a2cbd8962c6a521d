//! Descriptor sets. Each call gets a new one every frame, from a pool that is reset as a whole.

use std::sync::Arc;

use ash::vk;

use super::{
    Binding, Call, Device,
    owned::Owned,
    pipelines::{Pipeline, Samplers, descriptor_count},
    status::Doing,
};
use crate::{
    Result,
    layout::{Slot, SlotKind},
};

pub fn descriptor_type(slot: Slot) -> vk::DescriptorType {
    match slot.kind() {
        SlotKind::Uniform => vk::DescriptorType::UNIFORM_BUFFER,
        SlotKind::Storage | SlotKind::Paged => vk::DescriptorType::STORAGE_BUFFER,
        SlotKind::Texture | SlotKind::TextureArray => vk::DescriptorType::COMBINED_IMAGE_SAMPLER,
    }
}

#[derive(Default)]
pub struct Descriptors {
    /// With room for this many sets, and as many descriptors of each type.
    pool: Option<(Owned<vk::DescriptorPool>, u32)>,
}

impl Descriptors {
    /// Frees every set, and makes room for those of `calls`.
    ///
    /// # Safety
    /// No set may be in use.
    pub unsafe fn reset<'a>(&mut self, device: &Arc<Device>, calls: impl Iterator<Item = &'a Call>) -> Result<()> {
        let descriptors =
            |call: &Call| call.bindings.keys().map(|&slot| descriptor_count(slot, &call.constants)).sum::<u32>();
        let needed: u32 = calls.map(|call| descriptors(call).max(1)).sum();
        if let Some((pool, _)) = self.pool.as_ref().filter(|(_, room)| *room >= needed) {
            // SAFETY: the caller's promise.
            return unsafe { device.raw.reset_descriptor_pool(pool.raw, Default::default()) }
                .doing("resetting descriptors");
        }
        let room = needed.next_power_of_two();
        let sizes = [Slot::World, Slot::Census, Slot::Source]
            .map(|slot| vk::DescriptorPoolSize { ty: descriptor_type(slot), descriptor_count: room });
        let info = vk::DescriptorPoolCreateInfo::default().max_sets(room).pool_sizes(&sizes);
        // SAFETY: a valid description, with counts above zero.
        self.pool =
            Some((Owned::new(device, "descriptors", unsafe { device.raw.create_descriptor_pool(&info, None) })?, room));
        Ok(())
    }

    /// A set for one of the calls given to `reset`. `uploads` holds the frame's uploaded bytes.
    pub fn write(
        &mut self,
        call: &Call,
        pipeline: &Pipeline,
        uploads: vk::Buffer,
        samplers: &Samplers,
    ) -> Result<vk::DescriptorSet> {
        let (pool, _) = self.pool.as_ref().expect("`reset` comes first");
        let device = &pool.device;
        let layouts = [pipeline.set_layout.raw];
        let info = vk::DescriptorSetAllocateInfo::default().descriptor_pool(pool.raw).set_layouts(&layouts);
        // SAFETY: `&mut self` gives sole use of the pool.
        let set = unsafe { device.raw.allocate_descriptor_sets(&info) }.doing("allocating descriptors")?[0];

        let mut infos = Vec::new();
        for (&slot, (binding, _)) in &call.bindings {
            let (mut buffers, mut images) = (Vec::new(), Vec::new());
            if let Binding::Image(image) = binding {
                let (sampler, layout) = match image.shape.is_depth() {
                    true => (&samplers.nearest, vk::ImageLayout::DEPTH_STENCIL_READ_ONLY_OPTIMAL),
                    false => (&samplers.smooth, vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL),
                };
                images.push(vk::DescriptorImageInfo {
                    sampler: sampler.raw,
                    image_view: image.view,
                    image_layout: layout,
                });
            } else {
                let (buffer, range) = (binding.buffer(uploads), binding.range());
                let window =
                    if slot.kind() == SlotKind::Paged { 32 << device.page_bits } else { range.end - range.start };
                let last = (range.end - range.start - 1) / window;
                // Pages past the end are never used, but must be valid, so they repeat the last.
                for page in 0..u64::from(descriptor_count(slot, &call.constants)) {
                    let offset = range.start + page.min(last) * window;
                    buffers.push(vk::DescriptorBufferInfo { buffer, offset, range: window.min(range.end - offset) });
                }
            }
            infos.push((slot, buffers, images));
        }
        let writes: Vec<_> = infos
            .iter()
            .map(|(slot, buffers, images)| {
                let write = vk::WriteDescriptorSet::default()
                    .dst_set(set)
                    .dst_binding(*slot as u32)
                    .descriptor_type(descriptor_type(*slot));
                if images.is_empty() { write.buffer_info(buffers) } else { write.image_info(images) }
            })
            .collect();
        // SAFETY: the set is new, its layout was made from these bindings, and the call holds what they name.
        unsafe { device.raw.update_descriptor_sets(&writes, &[]) };
        Ok(set)
    }
}

impl Binding {
    /// The buffer that [`range`](Self::range) lies in.
    pub(super) fn buffer(&self, uploads: vk::Buffer) -> vk::Buffer {
        if let Self::Buffer(slice) = self { slice.buffer.handle.raw } else { uploads }
    }
}
