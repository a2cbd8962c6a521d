//! Descriptor sets. Each call of a recorded frame has its own, from a pool that is reset as a whole.

use std::sync::{Arc, Weak};

use ash::vk;

use super::pipeline::Pipeline;
use crate::{
    error::{Error, Result},
    vulkan::{
        device::{Context, Device, Owned},
        graph::{Bound, ResolvedCall, UploadBuffers},
        resources::Image,
        shaders::{BindingNumber, DescriptorKind},
    },
};

pub struct Samplers {
    linear: Owned<vk::Sampler>,
    /// For depth images, whose formats need not support filtering.
    nearest: Owned<vk::Sampler>,
}

impl Samplers {
    pub fn new(device: &Arc<Device>) -> Result<Self> {
        let sampler = |name, filter, mipmap_mode| {
            let clamp = vk::SamplerAddressMode::CLAMP_TO_EDGE;
            let info = vk::SamplerCreateInfo::default().mag_filter(filter).min_filter(filter).mipmap_mode(mipmap_mode);
            let info = info.address_mode_u(clamp).address_mode_v(clamp).max_lod(vk::LOD_CLAMP_NONE);
            // SAFETY: a valid description that needs no feature.
            Owned::new(device, name, unsafe { device.raw.create_sampler(&info, None) })
        };
        Ok(Self {
            linear: sampler("linear", vk::Filter::LINEAR, vk::SamplerMipmapMode::LINEAR)?,
            nearest: sampler("nearest", vk::Filter::NEAREST, vk::SamplerMipmapMode::NEAREST)?,
        })
    }

    fn image_info(&self, image: &Image) -> vk::DescriptorImageInfo {
        let (sampler, image_layout) = if image.shape.is_depth() {
            (&self.nearest, vk::ImageLayout::DEPTH_STENCIL_READ_ONLY_OPTIMAL)
        } else {
            (&self.linear, vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL)
        };
        vk::DescriptorImageInfo { sampler: sampler.raw, image_view: image.view(), image_layout }
    }
}

/// The descriptors of one recorded frame.
pub struct DescriptorPool {
    device: Arc<Device>,
    samplers: Arc<Samplers>,
    /// `None` until the first frame.
    pool: Option<Owned<vk::DescriptorPool>>,
    /// The pool holds this many sets, and as many descriptors of each type.
    capacity: u32,
    /// The descriptors of images whose handles can change.
    of_stand_ins: Vec<(vk::DescriptorSet, BindingNumber, Weak<Image>)>,
}

impl DescriptorPool {
    pub fn new(device: &Arc<Device>, samplers: &Arc<Samplers>) -> Self {
        Self { device: device.clone(), samplers: samplers.clone(), pool: None, capacity: 0, of_stand_ins: Vec::new() }
    }

    /// Gives the descriptors of stand-ins the handles that those have now.
    ///
    /// # Safety
    /// No set may be in use, or be bound in a command buffer that is to be submitted again.
    pub unsafe fn update_stand_ins(&mut self) {
        for (set, binding, image) in &self.of_stand_ins {
            let Some(image) = image.upgrade() else { continue };
            let info = [self.samplers.image_info(&image)];
            let write = vk::WriteDescriptorSet::default().dst_set(*set).dst_binding(binding.0).image_info(&info);
            let write = write.descriptor_type(vk::DescriptorType::COMBINED_IMAGE_SAMPLER);
            // SAFETY: the caller's promise. The binding was written with this image before.
            unsafe { self.device.raw.update_descriptor_sets(&[write], &[]) };
        }
    }

    /// Frees every set, and makes room for those of `calls`.
    ///
    /// # Safety
    /// No set may be in use.
    pub unsafe fn reset<'a>(&mut self, calls: impl Iterator<Item = &'a ResolvedCall>) -> Result<()> {
        self.of_stand_ins.clear();
        let descriptors = |call: &ResolvedCall| -> u32 {
            call.descriptors.iter().map(|descriptor| descriptor.layout.descriptor_count(&call.constants)).sum()
        };
        let needed: u32 = calls.map(|call| descriptors(call).max(1)).sum();
        if let Some(pool) = self.pool.as_ref().filter(|_| self.capacity >= needed) {
            // SAFETY: the caller's promise.
            return unsafe { self.device.raw.reset_descriptor_pool(pool.raw, Default::default()) }
                .context("resetting descriptors");
        }
        let capacity = needed.next_power_of_two();
        use vk::DescriptorType as Type;
        let sizes =
            [Type::UNIFORM_BUFFER, Type::STORAGE_BUFFER, Type::STORAGE_TEXEL_BUFFER, Type::COMBINED_IMAGE_SAMPLER]
                .map(|ty| vk::DescriptorPoolSize { ty, descriptor_count: capacity });
        let info = vk::DescriptorPoolCreateInfo::default().max_sets(capacity).pool_sizes(&sizes);
        // SAFETY: a valid description, with counts above zero.
        let created = unsafe { self.device.raw.create_descriptor_pool(&info, None) };
        self.pool = Some(Owned::new(&self.device, "descriptors", created)?);
        self.capacity = capacity;
        Ok(())
    }

    /// Allocates and fills the set for one of the calls given to `reset`.
    pub fn write(
        &mut self,
        call: &ResolvedCall,
        pipeline: &Pipeline,
        uploads: UploadBuffers,
    ) -> Result<vk::DescriptorSet> {
        let pool = self.pool.as_ref().expect("`reset` comes first");
        let layouts = [pipeline.set_layout.raw];
        let info = vk::DescriptorSetAllocateInfo::default().descriptor_pool(pool.raw).set_layouts(&layouts);
        // SAFETY: `&mut self` gives sole use of the pool.
        let set = unsafe { self.device.raw.allocate_descriptor_sets(&info) }.context("allocating descriptors")?[0];

        // The writes point into these, so all are collected first.
        let mut infos = Vec::new();
        for descriptor in &call.descriptors {
            infos.push(match (&descriptor.bound, descriptor.layout.kind) {
                (Bound::Image(image), _) => {
                    if image.is_stand_in() {
                        self.of_stand_ins.push((set, descriptor.number, Arc::downgrade(image)));
                    }
                    Infos::Image([self.samplers.image_info(image)])
                }
                (bound, DescriptorKind::TexelView(format)) => {
                    Infos::View([bound.whole_buffer().expect("only whole buffers have views").texel_view(format)?])
                }
                (bound, DescriptorKind::PagedStorageBuffer { .. }) => {
                    let count = descriptor.layout.descriptor_count(&call.constants);
                    Infos::Buffers(pages(bound, uploads, self.device.limits().page_bytes, count))
                }
                (bound, kind) => {
                    self.check_range(call, bound, kind)?;
                    Infos::Buffers(pages(bound, uploads, bound.size(), 1))
                }
            });
        }
        let mut writes = Vec::new();
        for (descriptor, infos) in call.descriptors.iter().zip(&infos) {
            let write = vk::WriteDescriptorSet::default()
                .dst_set(set)
                .dst_binding(descriptor.number.0)
                .descriptor_type(descriptor.layout.kind.descriptor_type());
            writes.push(match infos {
                Infos::Image(image) => write.image_info(image),
                Infos::View(view) => write.texel_buffer_view(view),
                Infos::Buffers(buffers) => write.buffer_info(buffers),
            });
        }
        // SAFETY: the set is new, its layout was made from these bindings, and the call holds what they name.
        unsafe { self.device.raw.update_descriptor_sets(&writes, &[]) };
        Ok(set)
    }

    fn check_range(&self, call: &ResolvedCall, bound: &Bound, kind: DescriptorKind) -> Result<()> {
        let most = match kind {
            DescriptorKind::UniformBuffer => self.device.limits().uniform_buffer_range,
            _ => self.device.limits().storage_buffer_range,
        };
        if bound.size() > most {
            return Err(Error::past_limit(&call.program.name(), bound.size(), most, "bytes in one binding"));
        }
        Ok(())
    }
}

enum Infos {
    Image([vk::DescriptorImageInfo; 1]),
    View([vk::BufferView; 1]),
    Buffers(Vec<vk::DescriptorBufferInfo>),
}

/// Cuts a buffer range into `count` pages. Pages past its end are never used but must be valid, so they repeat the
/// last.
fn pages(bound: &Bound, uploads: UploadBuffers, page_bytes: u64, count: u32) -> Vec<vk::DescriptorBufferInfo> {
    let (buffer, range) = (bound.buffer(uploads), bound.range());
    let last = (bound.size() - 1) / page_bytes;
    let page = |page: u64| {
        let offset = range.start + page.min(last) * page_bytes;
        vk::DescriptorBufferInfo { buffer, offset, range: page_bytes.min(range.end - offset) }
    };
    (0..u64::from(count)).map(page).collect()
}
