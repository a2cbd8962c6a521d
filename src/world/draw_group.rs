//! Draw groups: the emitters whose sprites share one draw list, and so one draw call.

use std::sync::Arc;

use super::{
    blueprint::Blueprint,
    models::{ModelBuffers, ModelColors},
    textures::{GroupTextures, resampling, trail_image},
};
use crate::{
    effect::{Blend, Emitter, Facing},
    error::{Error, Result},
    interface::{
        AppearanceUniforms, COMPACT_ROUNDS, MATERIAL_IS_STRIP, MAX_MATERIALS, Material, ParticleForm, SPHERE_LEVELS,
        WORKGROUP_SIZE,
    },
    params::{self, Part, Primitive, ShadowCaster, Source},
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
    Liquid,
    Distortion,
    Alpha,
    Additive,
    OnTop,
}

impl DrawOrder {
    fn of(emitter: &Emitter, part: Part) -> Self {
        match emitter.drawn_blend() {
            _ if part != Part::Particles => Self::Alpha,
            _ if emitter.is_liquid_surface() => Self::Liquid,
            _ if emitter.distorts() => Self::Distortion,
            _ if emitter.facing == Facing::Overlay && !emitter.is_mesh() => Self::OnTop,
            Blend::Opaque => Self::Opaque,
            Blend::Additive if !emitter.is_sorted() => Self::Additive,
            Blend::Alpha | Blend::Additive => Self::Alpha,
        }
    }
}

/// A member, before its group has been made.
#[derive(Clone, Copy)]
pub struct MemberId {
    effect: usize,
    emitter: usize,
    part: Part,
}

/// Members with equal keys share a group, if they are sorted. Groups are drawn in the order of their keys.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct GroupKey {
    order: DrawOrder,
    is_full_resolution: bool,
    is_no_blended_mesh: bool,
    is_unsorted: bool,
}

impl MemberId {
    pub fn spec<'a>(self, effects: &[&'a Blueprint]) -> &'a Emitter {
        &effects[self.effect].spec.emitters[self.emitter]
    }

    fn key(self, effects: &[&Blueprint]) -> GroupKey {
        let (spec, is_trail) = (self.spec(effects), self.part != Part::Particles);
        GroupKey {
            order: DrawOrder::of(spec, self.part),
            is_full_resolution: !spec.is_half_resolution(),
            is_no_blended_mesh: is_trail || !spec.is_mesh() || spec.is_opaque(),
            is_unsorted: !is_trail && !spec.is_sorted(),
        }
    }

    pub fn is_sorted(self, effects: &[&Blueprint]) -> bool {
        !self.key(effects).is_unsorted
    }

    /// The slots of its group that it needs. It may be more than 32 bits can count.
    pub fn capacity(self, effects: &[&Blueprint]) -> u64 {
        let effect = effects[self.effect];
        let ended = effect.ended_trail_slots(self.emitter).filter(|_| self.part == Part::EndedTrails);
        let own = u64::from(effect.capacity(self.emitter).max(1)) * u64::from(effect.room());
        ended.map_or(own, u64::from) * u64::from(self.part.slots_each(self.spec(effects)))
    }

    fn source(self, effects: &[&Blueprint]) -> Option<Source> {
        let (effect, spec) = (&effects[self.effect].effect, self.spec(effects));
        match spec.strip().filter(|_| self.part.is_strip(spec)) {
            Some(strip) => strip.texture.map(|name| Source::of_texture(effect.texture(name))),
            None => Source::of_sprite(effect, spec),
        }
    }
}

/// One emitter in a group, or that emitter's trails.
pub struct GroupMember {
    /// Its effect's index in the world, and its own among that effect's emitters.
    pub effect: usize,
    pub emitter: usize,
    pub part: Part,
    /// Its range of the group's slots.
    pub first_slot: u32,
    pub slots: u32,
    pub material_index: u32,
    pub material: Material,
    /// Its `AppearanceUniforms`, with that material and in full colour.
    pub appearance: KeptBytes,
    /// For trails that have draws of their own.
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
    /// `None` unless the mesh shows colours of its own.
    pub mesh_colors: Option<Arc<ModelColors>>,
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

/// The members of each group, in drawing order. Sorted sprites and strips with the same [`DrawOrder`] and resolution
/// share a group, whatever their effects, so that they sort as one list. Every other emitter is a group of its own.
pub fn group_emitters(effects: &[&Blueprint]) -> Vec<Vec<MemberId>> {
    let mut members = Vec::new();
    for (effect, blueprint) in effects.iter().enumerate() {
        for (emitter, spec) in blueprint.spec.emitters.iter().enumerate() {
            members.extend(Part::members_of(spec).map(|part| MemberId { effect, emitter, part }));
        }
    }
    members.sort_by_key(|member| member.key(effects));
    let can_share = |key: GroupKey| !key.is_unsorted && key.is_no_blended_mesh;
    let groups = members.chunk_by(|a, b| a.key(effects) == b.key(effects) && can_share(a.key(effects)));
    groups.map(<[_]>::to_vec).collect()
}

impl DrawGroup {
    /// `members` are as [`group_emitters`] gives them.
    pub(super) fn new(cache: &mut CacheBuilder, effects: &[&Blueprint], members: &[MemberId]) -> Result<Self> {
        let (first, name) = (members[0].spec(effects), group_name(effects, members));
        if members.len() > MAX_MATERIALS as usize {
            let count = members.len();
            return Err(Error::input(format!(
                "{count} emitters would be sorted as one list, and at most {MAX_MATERIALS} can; unload an effect"
            )));
        }

        let sources: Vec<_> = members.iter().map(|member| member.source(effects)).collect();
        let (key, first_effect) = (members[0].key(effects), effects[members[0].effect]);
        let is_mesh = members[0].part == Part::Particles && first.is_mesh();
        let (form, models) =
            if is_mesh { models(cache, first_effect, first)? } else { (ParticleForm::Sprite, Vec::new()) };
        let colored_mesh = first.sprite.mesh.as_ref().filter(|_| is_mesh && first.sprite.mesh_colors);
        let mut group = Self {
            order: key.order,
            blend: if key.order == DrawOrder::Alpha { Blend::Alpha } else { first.drawn_blend() },
            is_sorted: !key.is_unsorted,
            form,
            models,
            mesh_colors: colored_mesh
                .map(|file| ModelColors::of(cache, &first_effect.effect, file))
                .transpose()?
                .flatten(),
            is_lit: members.iter().any(|member| member.part == Part::Particles && member.spec(effects).is_lit()),
            is_half_resolution: !key.is_full_resolution,
            members: Vec::new(),
            slots: 0,
            capacity: 0,
            textures: GroupTextures::new(cache, &name, sources.iter().flatten().collect())?,
            warnings: Vec::new(),
            name,
        };
        for (&member, source) in members.iter().zip(&sources) {
            group.add(cache, effects, member, source.as_ref())?;
        }
        Ok(group)
    }

    fn add(
        &mut self,
        cache: &mut CacheBuilder,
        effects: &[&Blueprint],
        id: MemberId,
        source: Option<&Source>,
    ) -> Result<()> {
        let (MemberId { effect, emitter, part }, spec) = (id, id.spec(effects));
        let (blueprint, strip) = (effects[effect], spec.strip().filter(|_| part.is_strip(spec)));
        let mut material = strip.map_or_else(|| params::material(spec), |strip| params::strip_material(spec, strip));
        if let Some(source) = source {
            material = self.textures.locate(source, material);
            let key = format!("`{}.texture` of `{}`", strip.map_or("sprite", |it| it.key), blueprint.label(emitter));
            let (drawn, largest_side) = (material.frame_size.as_uvec2(), cache.device.limits().texture_side);
            self.warnings.extend(resampling(&key, source, drawn, largest_side).filter(|_| part != Part::EndedTrails));
        }
        let (capacity, material_index) = (id.capacity(effects) as u32, self.members.len() as u32);
        let (first_slot, slots) = (self.slots, capacity.next_multiple_of(SLOT_ALIGNMENT));
        let appearance = AppearanceUniforms { material_index, material, ..*params::appearance_uniforms(spec) };
        let trail_texture =
            if spec.is_in_depth_order { None } else { trail_image(cache, blueprint, emitter, &mut self.warnings)? };
        let casts_shadows = part == Part::Particles && spec.casts_shadows();
        self.members.push(GroupMember {
            effect,
            emitter,
            part,
            first_slot,
            slots,
            material_index,
            material,
            appearance: KeptBytes::new(bytemuck::bytes_of(&appearance).to_vec()),
            trail_texture,
            shadow: casts_shadows.then(|| ShadowCaster::new(&blueprint.effect, spec)),
        });
        self.slots += slots;
        self.capacity += capacity;
        Ok(())
    }

    /// Whether any member's material has this one of the `MATERIAL_` flags.
    pub fn has_flag(&self, flag: u32) -> bool {
        self.members.iter().any(|member| member.material.flags & flag != 0)
    }

    /// Whether some of its slots hold the joints of trails or ribbons.
    pub fn has_strips(&self) -> bool {
        self.has_flag(MATERIAL_IS_STRIP)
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
        None => {
            let levels = (0..SPHERE_LEVELS).map(|level| ModelBuffers::of_primitive(cache, Primitive::Ball { level }));
            (ParticleForm::Sphere, levels.collect::<Result<_>>()?)
        }
    })
}

/// `flames` for one emitter, and `flames+2` for three. Buffers are cached by name, so it must be no other group's.
fn group_name(effects: &[&Blueprint], members: &[MemberId]) -> String {
    let suffix = if members[0].part == Part::Particles { "" } else { "+trails" };
    let first = effects[members[0].effect].label(members[0].emitter) + suffix;
    if members.len() == 1 && suffix.is_empty() {
        return first;
    }
    let mut name = if members.len() == 1 { first } else { format!("{first}+{}", members.len() - 1) };
    while effects.iter().any(|effect| (0..effect.spec.emitters.len()).any(|emitter| effect.label(emitter) == name)) {
        name.push('+');
    }
    name
}
