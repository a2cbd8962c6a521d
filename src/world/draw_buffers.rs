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
        Coverage, DispatchArguments, DrawArguments, DrawCounters, PULLED_SPRITES, SHORT_SORT, SortArguments, Sprite,
        TrailHead,
    },
    params::Part,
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
    /// For each member, those of the trails that it draws.
    pub trail_heads: Vec<Vec<TrailHeadBuffer>>,
    /// For each member that is a ribbon.
    pub ribbons: Vec<Option<RibbonBuffers>>,
    /// A `Coverage` for each member, once a frame has asked for it.
    coverage: OnceLock<Arc<Buffer>>,
}

/// A `TrailHead` for each of an emitter's slots, or for each slot in its ring of ended trails.
pub struct TrailHeadBuffer {
    pub part: Part,
    pub heads: Arc<Buffer>,
}

impl TrailHeadBuffer {
    fn all_of(cache: &mut CacheBuilder, effect: &Blueprint, member: &GroupMember) -> Result<Vec<Self>> {
        let (emitter, spec) = (member.emitter, &effect.spec.emitters[member.emitter]);
        let buffer = |part| {
            let (name, slots) = match effect.ended_trail_slots(emitter).filter(|_| part == Part::EndedTrails) {
                Some(slots) => ("ended-trail-heads", slots),
                None => ("trail-heads", effect.slots(emitter)),
            };
            Ok(Self { part, heads: heads(cache, Label::of(&effect.label(emitter), name), slots)? })
        };
        Part::trails_of(spec).filter(|&part| !spec.is_in_depth_order || part == member.part).map(buffer).collect()
    }
}

fn heads(cache: &mut CacheBuilder, label: Label, slots: u32) -> Result<Arc<Buffer>> {
    cache.scratch(draw_input(label), size_of::<TrailHead>() as u64 * u64::from(slots), Contents::Undefined)
}

/// What puts an emitter's particles in order of birth.
pub struct RibbonBuffers {
    /// A `TrailHead` for each slot.
    pub heads: Arc<Buffer>,
    /// The sort key and the slot of each, and their `SortArguments`.
    pub order: Arc<Buffer>,
    pub arguments: Arc<Buffer>,
    /// `None` if one workgroup can sort them.
    pub radix_sort: Option<SortBuffers>,
    /// The distance from each to the next, and the prefix sum of those. `None` unless the texture repeats.
    pub lengths: Option<ScanBuffers>,
}

impl RibbonBuffers {
    fn new(cache: &mut CacheBuilder, effect: &Blueprint, emitter: usize) -> Result<Option<Self>> {
        let Some(ribbon) = &effect.spec.emitters[emitter].ribbon else { return Ok(None) };
        let (label, slots) = (|part| Label::of(&effect.label(emitter), part), effect.slots(emitter));
        let (order, is_long) = (draw_input(label("ribbon-order")), slots > SHORT_SORT);
        let sort =
            || SortBuffers::new(order.clone(), slots, |label, size| cache.scratch(label, size, Contents::Undefined));
        let radix_sort = is_long.then(sort).transpose()?;
        let scan = || {
            ScanBuffers::new(label("ribbon-lengths"), slots, |label, size, contents| {
                cache.scratch(label, size, contents)
            })
        };
        let lengths = (ribbon.texture.is_some() && ribbon.tile.is_some()).then(scan).transpose()?;
        Ok(Some(Self {
            heads: heads(cache, label("ribbon-heads"), slots)?,
            order: cache.scratch(
                Label { side: is_long.then_some('A'), ..order },
                8 * u64::from(slots),
                Contents::Undefined,
            )?,
            arguments: cache.scratch(label("ribbon-count"), size_of::<SortArguments>() as u64, Contents::Undefined)?,
            radix_sort,
            lengths,
        }))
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
                .map(|member| TrailHeadBuffer::all_of(cache, effects[member.effect], member))
                .collect::<Result<_>>()?,
            ribbons: (group.members.iter())
                .map(|member| RibbonBuffers::new(cache, effects[member.effect], member.emitter))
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

    /// The part of the visibility mask for one emitter, in a group with so many `levels` of detail.
    pub fn mask_of(&self, member: &GroupMember, levels: u32) -> BufferSlice {
        BufferSlice::of::<u8>(&self.visible.input, member.first_slot / 8, levels * member.slots / 8)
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
