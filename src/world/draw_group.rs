//! Draw groups: the emitters whose sprites share one draw list, and so one draw call.

use std::sync::Arc;

use super::{
    blueprint::Blueprint,
    models::ModelBuffers,
    textures::{GroupTextures, resampling, trail_image},
};
use crate::{
    effect::{Blend, Emitter, Facing},
    error::{Error, Result},
    interface::{
        AppearanceUniforms, COMPACT_ROUNDS, MAX_MATERIALS, Material, ParticleForm, SPHERE_LEVELS, WORKGROUP_SIZE,
    },
    params::{self, Primitive, ShadowCaster, Source},
    resource_cache::CacheBuilder,
    vulkan::{Image, KeptBytes},
};

/// Each emitter's slots in a group start at a multiple of this. Its part of the visibility mask, at one bit a slot,
/// then starts at a multiple of 256 bytes, and can be bound on its own.
pub const SLOT_ALIGNMENT: u32 = 256 * 8;
// A workgroup of `compact.comp` never runs past the end of a group.
const _: () = assert!(SLOT_ALIGNMENT.is_multiple_of(COMPACT_ROUNDS * WORKGROUP_SIZE));

/// Groups are drawn in this order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum DrawOrder {
    Opaque,
    Alpha,
    Additive,
    OnTop,
}

impl DrawOrder {
    fn of(emitter: &Emitter) -> Self {
        match emitter.blend {
            _ if emitter.sprite.is_mesh() => Self::Opaque,
            _ if emitter.facing == Facing::Overlay => Self::OnTop,
            Blend::Opaque => Self::Opaque,
            Blend::Alpha => Self::Alpha,
            Blend::Additive => Self::Additive,
        }
    }
}

/// One emitter in a group.
pub struct GroupMember {
    /// Its effect's index in the world, and its own among that effect's emitters.
    pub effect: usize,
    pub emitter: usize,
    /// Its range of the group's slots.
    pub first_slot: u32,
    pub slots: u32,
    pub material_index: u32,
    pub material: Material,
    /// Its `AppearanceUniforms`, with that material and in full colour.
    pub appearance: KeptBytes,
    pub trail_texture: Option<Arc<Image>>,
    /// `None` if it casts no shadow.
    pub shadow: Option<ShadowCaster>,
}

pub struct DrawGroup {
    pub name: String,
    pub order: DrawOrder,
    pub blend: Blend,
    pub is_sorted: bool,
    pub form: ParticleForm,
    /// The mesh for each level of detail. Flat sprites have none.
    pub models: Vec<Arc<ModelBuffers>>,
    /// Whether any member takes light.
    pub is_lit: bool,
    pub is_half_resolution: bool,
    pub members: Vec<GroupMember>,
    /// The sum of the members' slots.
    pub slots: u32,
    /// The most sprites that its draw list can hold.
    pub capacity: u32,
    pub textures: GroupTextures,
    /// One for each texture that is not drawn at its own size.
    pub warnings: Vec<String>,
}

/// For each group in drawing order, the index of each member's effect and its own. Sorted emitters with the same
/// [`DrawOrder`] and resolution share a group, whatever their effects, so that they sort as one list. Every other
/// emitter is a group of its own.
pub fn group_emitters(effects: &[&Blueprint]) -> Vec<Vec<(usize, usize)>> {
    let emitters_of = |effect: usize| (0..effects[effect].spec.emitters.len()).map(move |emitter| (effect, emitter));
    let mut members: Vec<_> = (0..effects.len()).flat_map(emitters_of).collect();
    let spec = |&(effect, emitter): &(usize, usize)| &effects[effect].spec.emitters[emitter];
    let key = |member: &_| (DrawOrder::of(spec(member)), !spec(member).is_half_resolution(), !spec(member).is_sorted());
    members.sort_by_key(key);
    members.chunk_by(|a, b| key(a) == key(b) && spec(a).is_sorted()).map(<[_]>::to_vec).collect()
}

impl DrawGroup {
    /// `members` are as [`group_emitters`] gives them.
    pub(super) fn new(cache: &mut CacheBuilder, effects: &[&Blueprint], members: &[(usize, usize)]) -> Result<Self> {
        let spec = |(effect, emitter): (usize, usize)| &effects[effect].spec.emitters[emitter];
        let (first, name) = (spec(members[0]), group_name(effects, members));
        if members.len() > MAX_MATERIALS as usize {
            let count = members.len();
            return Err(Error::input(format!(
                "{count} emitters would be sorted as one list, and at most {MAX_MATERIALS} can; unload an effect"
            )));
        }

        let source_of = |&member: &(usize, usize)| Source::of_sprite(&effects[member.0].effect, spec(member));
        let sources: Vec<_> = members.iter().map(source_of).collect();
        let (form, models) = models(cache, effects[members[0].0], first)?;
        let is_lit = members.iter().any(|&member| spec(member).is_lit());
        let mut group = Self {
            order: DrawOrder::of(first),
            blend: if first.sprite.is_mesh() { Blend::Opaque } else { first.blend },
            is_sorted: first.is_sorted(),
            form,
            models,
            is_lit,
            is_half_resolution: first.is_half_resolution(),
            members: Vec::new(),
            slots: 0,
            capacity: 0,
            textures: GroupTextures::new(cache, &name, sources.iter().flatten().collect())?,
            warnings: Vec::new(),
            name,
        };
        for (&(effect, emitter), source) in members.iter().zip(&sources) {
            let mut material = params::material(spec((effect, emitter)));
            if let Some(source) = source {
                material = group.textures.locate(source, material);
                let key = format!("`sprite.texture` of `{}`", effects[effect].label(emitter));
                let largest_side = cache.device.limits().texture_side;
                group.warnings.extend(resampling(&key, source, material.frame_size.as_uvec2(), largest_side));
            }
            let (capacity, material_index) = (effects[effect].slots(emitter), group.members.len() as u32);
            let (first_slot, slots) = (group.slots, capacity.next_multiple_of(SLOT_ALIGNMENT));
            let (blueprint, spec) = (effects[effect], spec((effect, emitter)));
            let appearance = AppearanceUniforms { material_index, material, ..*params::appearance_uniforms(spec) };
            group.members.push(GroupMember {
                effect,
                emitter,
                first_slot,
                slots,
                material_index,
                material,
                appearance: KeptBytes::new(bytemuck::bytes_of(&appearance).to_vec()),
                trail_texture: trail_image(cache, blueprint, emitter, &mut group.warnings)?,
                shadow: spec.casts_shadows().then(|| ShadowCaster::new(&blueprint.effect, spec)),
            });
            group.slots += slots;
            group.capacity += capacity;
        }
        Ok(group)
    }

    /// Levels of detail. Each has a draw, and a part of the draw list. An opaque group's last level is the *faint* one,
    /// with the particles that are narrower than a pixel.
    pub fn levels(&self) -> u32 {
        self.models.len().max(1) as u32 + u32::from(self.order == DrawOrder::Opaque)
    }

    /// Whether its draws take the light that the illumination pass gathers. A mesh gathers its own.
    pub fn has_lit_sprites(&self) -> bool {
        self.is_lit && self.form == ParticleForm::Sprite
    }
}

fn models(
    cache: &mut CacheBuilder,
    effect: &Blueprint,
    Emitter { sprite, .. }: &Emitter,
) -> Result<(ParticleForm, Vec<Arc<ModelBuffers>>)> {
    Ok(match &sprite.mesh {
        Some(file) => (ParticleForm::Mesh, vec![ModelBuffers::of_particle_mesh(cache, &effect.effect, file)?]),
        None if sprite.is_mesh() => {
            let levels = (0..SPHERE_LEVELS).map(|level| ModelBuffers::of_primitive(cache, Primitive::Ball { level }));
            (ParticleForm::Sphere, levels.collect::<Result<_>>()?)
        }
        None => (ParticleForm::Sprite, Vec::new()),
    })
}

/// `flames` for one emitter, and `flames+2` for three. Buffers are cached by name, so it must be no other group's.
fn group_name(effects: &[&Blueprint], members: &[(usize, usize)]) -> String {
    let first = effects[members[0].0].label(members[0].1);
    if members.len() == 1 {
        return first;
    }
    let mut name = format!("{first}+{}", members.len() - 1);
    while effects.iter().any(|effect| (0..effect.spec.emitters.len()).any(|emitter| effect.label(emitter) == name)) {
        name.push('+');
    }
    name
}
