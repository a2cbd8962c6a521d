//! The buffers that carry a world's sprites from the cull pass to the draw pass. Every drawing fills them afresh, so
//! all views use the same ones.

use std::{
    mem::offset_of,
    sync::{Arc, OnceLock},
};

use super::{
    blueprint::Blueprint,
    draw_group::{DrawGroup, GroupMember, group_emitters},
};
use crate::{
    algorithms::{radix_sort::SortBuffers, scan::ScanBuffers},
    error::Result,
    gpu::Gpu,
    interface::{
        Coverage, DispatchArguments, DrawArguments, DrawCounters, PULLED_SPRITES, SHORT_SORT, Sprite, TrailHead,
    },
    resource_cache::{CacheBuilder, CacheKey, ResourceCache},
    vulkan::{Buffer, BufferSlice, Contents, Device, Label, barriers::Holds},
};

#[derive(Default)]
pub struct DrawLists {
    /// In the order that they are drawn.
    pub groups: Vec<(DrawGroup, GroupBuffers)>,
    pub(super) cache: ResourceCache,
}

pub struct GroupBuffers {
    /// A `Sprite` for each slot.
    pub sprites: Arc<Buffer>,
    /// The light on each of those, if the group has lit sprites.
    pub sprite_lights: Option<Arc<Buffer>>,
    /// A bit for each visible sprite, and the prefix sum of those bits.
    pub visible: ScanBuffers,
    /// The sort key and the slot of each sprite to draw.
    pub draw_list: Arc<Buffer>,
    /// `None` unless the list is sorted, and can be too long for one workgroup to sort.
    pub radix_sort: Option<SortBuffers>,
    /// The index buffers of the pulled path. All groups share them.
    pub quad_indices: Arc<Buffer>,
    pub octagon_indices: Arc<Buffer>,
    /// The `DrawCounters`.
    pub counters: Arc<Buffer>,
    /// For each large member, the dispatch over its particles that are near a collider.
    near_dispatches: Vec<Option<Arc<Buffer>>>,
    /// For each member that has trails.
    pub trail_heads: Vec<Option<TrailHeadBuffers>>,
    /// A `Coverage` for each member, once a frame has asked for it.
    coverage: OnceLock<Arc<Buffer>>,
}

/// A `TrailHead` for each of an emitter's slots, and for each slot in its ring of ended trails.
pub struct TrailHeadBuffers {
    pub living: Arc<Buffer>,
    pub ended: Option<Arc<Buffer>>,
}

impl TrailHeadBuffers {
    fn new(cache: &mut CacheBuilder, effect: &Blueprint, emitter: usize) -> Result<Option<Self>> {
        if effect.spec.emitters[emitter].trail.is_none() {
            return Ok(None);
        }
        let mut heads = |part, slots: u32| {
            let bytes = size_of::<TrailHead>() as u64 * u64::from(slots);
            cache.scratch(draw_input(Label::of(&effect.label(emitter), part)), bytes, Contents::Undefined)
        };
        let living = heads("trail-heads", effect.slots(emitter))?;
        let ended = effect.ended_trail_slots(emitter).map(|slots| heads("ended-trail-heads", slots)).transpose()?;
        Ok(Some(Self { living, ended }))
    }
}

impl DrawLists {
    /// Reuses any of the `old` buffers and images that still fit.
    pub fn new(gpu: &Gpu, effects: &[&Blueprint], shared: &mut ResourceCache, old: &Self) -> Result<Self> {
        let (mut cache, mut groups) = (CacheBuilder::new(gpu, shared, Some(&old.cache)), Vec::new());
        for members in group_emitters(effects) {
            let group = DrawGroup::new(&mut cache, effects, &members)?;
            let buffers = GroupBuffers::new(&mut cache, effects, &group)?;
            groups.push((group, buffers));
        }
        Ok(Self { groups, cache: cache.finish() })
    }
}

impl GroupBuffers {
    fn new(cache: &mut CacheBuilder, effects: &[&Blueprint], group: &DrawGroup) -> Result<Self> {
        let (name, slots) = (&group.name, u64::from(group.slots));
        let list = draw_input(Label::of(name, "list"));
        let needs_radix_sort = group.is_sorted && group.capacity > SHORT_SORT;
        let list_label = Label { side: needs_radix_sort.then_some('A'), ..list.clone() };
        let sort = || {
            SortBuffers::new(list.clone(), group.slots, |label, size| cache.scratch(label, size, Contents::Undefined))
        };
        let mask_words = group.levels() * group.slots / 32;
        let radix_sort = needs_radix_sort.then(sort).transpose()?;
        let lights_label = Label::of(name, "sprite-lights").holding(Holds::Values);
        let sprite_lights = || cache.scratch(lights_label, 16 * slots, Contents::Undefined);
        Ok(Self {
            radix_sort,
            coverage: OnceLock::new(),
            sprite_lights: group.has_lit_sprites().then(sprite_lights).transpose()?,
            quad_indices: sprite_indices(cache, "quad-indices", 4)?,
            octagon_indices: sprite_indices(cache, "octagon-indices", 8)?,
            sprites: cache.scratch(
                draw_input(Label::of(name, "sprites")),
                size_of::<Sprite>() as u64 * slots,
                Contents::Undefined,
            )?,
            visible: ScanBuffers::new(Label::of(name, "visible"), mask_words, |name, size, contents| {
                cache.scratch(name, size, contents)
            })?,
            draw_list: cache.scratch(list_label, 8 * slots, Contents::Undefined)?,
            counters: cache
                .scratch_on_shelf(draw_input(Label::of(name, "draw-counters")), size_of::<DrawCounters>() as u64)?,
            near_dispatches: (group.members.iter())
                .map(|member| near_dispatch(cache, effects[member.effect], member.emitter))
                .collect::<Result<_>>()?,
            trail_heads: (group.members.iter())
                .map(|member| TrailHeadBuffers::new(cache, effects[member.effect], member.emitter))
                .collect::<Result<_>>()?,
        })
    }

    pub fn coverage(&self, device: &Arc<Device>, group: &DrawGroup) -> Result<&Arc<Buffer>> {
        if let Some(buffer) = self.coverage.get() {
            return Ok(buffer);
        }
        let bytes = (group.members.len() * size_of::<Coverage>()) as u64;
        let buffer = Buffer::new(device, format!("{}.coverage", group.name), bytes, Contents::Undefined)?;
        Ok(self.coverage.get_or_init(|| buffer))
    }

    /// The sprites of one emitter.
    pub fn sprites_of(&self, member: &GroupMember) -> BufferSlice {
        BufferSlice::of::<Sprite>(&self.sprites, member.first_slot, member.slots)
    }

    pub fn near_dispatch_of(&self, member: &GroupMember) -> Option<&Arc<Buffer>> {
        self.near_dispatches[member.material_index as usize].as_ref()
    }

    /// The arguments of an indirect dispatch with an invocation for each listed sprite.
    pub fn each_listed(&self) -> BufferSlice {
        let offset = offset_of!(DrawCounters, each_listed) as u64;
        BufferSlice::new(&self.counters, offset, size_of::<DispatchArguments>() as u64)
    }

    /// The arguments of the indirect draw for one level of detail.
    pub fn draw_arguments(&self, level: u32) -> BufferSlice {
        let size = size_of::<DrawArguments>() as u64;
        BufferSlice::new(&self.counters, offset_of!(DrawCounters, draws) as u64 + size * u64::from(level), size)
    }
}

fn near_dispatch(cache: &mut CacheBuilder, effect: &Blueprint, emitter: usize) -> Result<Option<Arc<Buffer>>> {
    /// In a smaller emitter, the barriers around a second dispatch would cost more than it saves.
    const FEWEST_SLOTS: u32 = 1 << 19;
    let (name, bytes) = (Label::of(&effect.label(emitter), "near-dispatch"), size_of::<DispatchArguments>() as u64);
    (effect.slots(emitter) >= FEWEST_SLOTS).then(|| cache.scratch(name, bytes, Contents::Undefined)).transpose()
}

fn draw_input(label: Label) -> Label {
    label.holding(Holds::DrawInputs)
}

/// The triangles of `PULLED_SPRITES` strips of so many `corners`. Triangle N of a strip has the corners N to N + 2.
fn sprite_indices(cache: &mut CacheBuilder, name: &str, corners: u32) -> Result<Arc<Buffer>> {
    cache.get(CacheKey::SpriteIndices(corners), |device| {
        let firsts = (0..PULLED_SPRITES).flat_map(|sprite| sprite * corners..(sprite + 1) * corners - 2);
        Buffer::holding(device, name, &firsts.flat_map(|first| first..first + 3).collect::<Vec<_>>())
    })
}
