//! The buffers that carry an effect's sprites from the cull pass to the draw pass.

use std::{mem::offset_of, sync::Arc};

use glam::UVec4;

use crate::{
    algorithms::{radix_sort::SortBuffers, scan::ScanBuffers},
    error::Result,
    interface::{DrawCounters, Light, MAX_LIGHTS, Sprite, TrailHead},
    resource_cache::{CacheBuilder, ResourceCache},
    vulkan::{Buffer, BufferSlice, Contents, Device, Label},
    world::{DrawGroup, EmitterState, GroupMember, RunningEffect},
};

pub struct EffectBuffers {
    /// For each of the effect's draw groups.
    pub groups: Vec<GroupBuffers>,
    /// The particles that light the scenery.
    pub lights: Option<Arc<Buffer>>,
    cache: ResourceCache,
}

pub struct GroupBuffers {
    /// A `Sprite` for each slot.
    pub sprites: Arc<Buffer>,
    /// A bit for each visible sprite, and the prefix sum of those bits.
    pub visible: ScanBuffers,
    /// The sort key and the slot of each sprite to draw.
    pub draw_list: Arc<Buffer>,
    pub sort: Option<SortBuffers>,
    /// The `DrawCounters`.
    pub counters: Arc<Buffer>,
    /// For each member that has trails.
    pub trail_heads: Vec<Option<TrailHeadBuffers>>,
}

/// A `TrailHead` for each of an emitter's slots, and for each slot in its ring of ended trails.
pub struct TrailHeadBuffers {
    pub living: Arc<Buffer>,
    pub ended: Option<Arc<Buffer>>,
}

impl TrailHeadBuffers {
    fn new(cache: &mut CacheBuilder, emitter: &EmitterState) -> Result<Option<Self>> {
        if emitter.features.trail_points == 0 {
            return Ok(None);
        }
        let mut heads = |part, slots: u32| {
            let bytes = size_of::<TrailHead>() as u64 * u64::from(slots);
            cache.scratch(format!("{}.{part}", emitter.name), bytes, Contents::Undefined)
        };
        let living = heads("trail-heads", emitter.buffers.slots)?;
        let ended = emitter.ended_trails.as_ref().map(|ring| heads("ended-trail-heads", ring.slots)).transpose()?;
        Ok(Some(Self { living, ended }))
    }
}

impl EffectBuffers {
    /// Reuses any of the `old` buffers that still fit.
    pub fn new(device: &Arc<Device>, effect: &RunningEffect, old: Option<&Self>) -> Result<Self> {
        let mut cache = CacheBuilder::new(device, old.map(|old| &old.cache));
        let groups = effect
            .draw_groups
            .iter()
            .map(|group| GroupBuffers::new(&mut cache, effect, group))
            .collect::<Result<_>>()?;
        let mut lights = None;
        if effect.spec().emitters.iter().any(|emitter| emitter.light.is_some()) {
            let bytes = u64::from(MAX_LIGHTS) * size_of::<Light>() as u64;
            lights = Some(cache.scratch("lights", bytes, Contents::Undefined)?);
        }
        Ok(Self { groups, lights, cache: cache.finish() })
    }
}

impl GroupBuffers {
    fn new(cache: &mut CacheBuilder, effect: &RunningEffect, group: &DrawGroup) -> Result<Self> {
        let (name, slots) = (&group.name, u64::from(group.slots));
        let list_name = format!("{name}.list");
        let list_label = Label { side: group.is_sorted.then_some('A'), ..Label::from(&list_name) };
        let sort =
            || SortBuffers::new(&list_name, group.slots, |label, size, contents| cache.scratch(label, size, contents));
        let mask_words = group.levels() * group.slots / 32;
        Ok(Self {
            sort: group.is_sorted.then(sort).transpose()?,
            sprites: cache.scratch(
                format!("{name}.sprites"),
                size_of::<Sprite>() as u64 * slots,
                Contents::Undefined,
            )?,
            visible: ScanBuffers::new(&format!("{name}.visible"), mask_words, |name, size, contents| {
                cache.scratch(name, size, contents)
            })?,
            draw_list: cache.scratch(list_label, 8 * slots, Contents::Undefined)?,
            counters: cache.scratch(
                format!("{name}.draw-counters"),
                size_of::<DrawCounters>() as u64,
                Contents::Zeros,
            )?,
            trail_heads: (group.members.iter())
                .map(|member| TrailHeadBuffers::new(cache, &effect.emitters[member.emitter]))
                .collect::<Result<_>>()?,
        })
    }

    /// The sprites of one emitter.
    pub fn sprites_of(&self, member: &GroupMember) -> BufferSlice {
        BufferSlice::of::<Sprite>(&self.sprites, member.first_slot, member.slots)
    }

    /// The arguments of the indirect draw for one level of detail.
    pub fn draw_arguments(&self, level: u32) -> BufferSlice {
        let size = size_of::<UVec4>() as u64;
        BufferSlice::new(&self.counters, offset_of!(DrawCounters, draws) as u64 + size * u64::from(level), size)
    }
}
