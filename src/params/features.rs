//! Which features an emitter uses. They become specialization constants, so an unused feature costs nothing.

use super::{appearance::appearance_modifier, colliders::ColliderSet, motion::force, schedule::EmitterStep};
use crate::{
    effect::{Emitter, Modifier, Paint, Shape, Space},
    interface::{AppearanceKind, Constant, ForceKind, ShapeKind},
    vulkan::Constants,
};

#[derive(Debug, Clone)]
pub struct EmitterFeatures {
    pub is_instanced: bool,
    pub shape: ShapeKind,
    pub on_surface: bool,
    pub population: bool,
    pub has_parent: bool,
    pub local_space: bool,
    pub world_forces: bool,
    pub has_path: bool,
    pub inherits_color: bool,
    pub scatters: bool,
    pub palette: bool,
    pub near_fade: bool,
    pub trail_points: u32,
    pub forces: Vec<ForceKind>,
    pub appearance_modifiers: Vec<AppearanceKind>,
    /// For each of those, the segments of its curve.
    pub appearance_segments: Vec<u32>,
    pub de_jong_iterations: u32,
    /// Where the planes, ellipsoids, boxes, fields and depth buffers end. All zero if it does not collide.
    pub collider_ends: [u32; 5],
    /// One bit for each collider that moves with an instance.
    pub following_colliders: u32,
}

impl EmitterFeatures {
    pub fn new(emitter: &Emitter, colliders: &ColliderSet) -> Self {
        let (shape, on_surface) = match emitter.shape {
            Shape::Point => (ShapeKind::Point, false),
            Shape::Sphere { surface, .. } => (ShapeKind::Sphere, surface),
            Shape::Cone { surface, .. } => (ShapeKind::Cone, surface),
            Shape::Box { surface, .. } => (ShapeKind::Box, surface),
            Shape::Disc { surface, .. } => (ShapeKind::Disc, surface),
            Shape::Line { .. } => (ShapeKind::Line, false),
            Shape::Grid { .. } => (ShapeKind::Grid, false),
            Shape::Mesh { .. } => (ShapeKind::Mesh, false),
        };
        let modifiers = || emitter.modifiers.iter();
        let appearance = || modifiers().filter_map(appearance_modifier);
        let iterations =
            |modifier: &Modifier| if let Modifier::DeJong { iterations, .. } = *modifier { iterations } else { 0 };
        Self {
            is_instanced: false,
            shape,
            on_surface,
            population: emitter.population.is_some(),
            has_parent: emitter.parent.is_some(),
            local_space: emitter.space == Space::Local,
            world_forces: emitter.space == Space::Local && emitter.world_forces,
            has_path: emitter.path.is_some(),
            inherits_color: emitter.parent.as_ref().is_some_and(|parent| parent.inherit_color),
            scatters: emitter.scatter > 0.0,
            palette: matches!(emitter.color, Paint::Palette(_)),
            near_fade: emitter.near_fade.max > 0.0,
            trail_points: emitter.trail.as_ref().map_or(0, |trail| trail.points),
            forces: modifiers()
                .filter_map(|modifier| force(modifier, &EmitterStep::default()))
                .map(|(kind, _)| kind)
                .collect(),
            appearance_modifiers: appearance().map(|(kind, ..)| kind).collect(),
            appearance_segments: appearance().map(|(.., keys)| keys.len().saturating_sub(1) as u32).collect(),
            de_jong_iterations: modifiers().map(iterations).max().unwrap_or(0),
            collider_ends: if emitter.collision.enabled { colliders.ends } else { [0; 5] },
            following_colliders: 0,
        }
    }

    /// The same for an emitter with instances. The CPU turns each one's population into births, and its path into a
    /// glide.
    pub fn instanced(self, following_colliders: u32) -> Self {
        let following_colliders = if self.collides() { following_colliders } else { 0 };
        Self { is_instanced: true, population: false, has_path: false, following_colliders, ..self }
    }

    pub fn constants(&self) -> Constants {
        let [forces_low, forces_high] = pack(&self.forces);
        let [kinds_low, kinds_high] = pack(&self.appearance_modifiers);
        let [segments_low, segments_high] = pack(&self.appearance_segments);
        let [planes, ellipsoids, boxes, fields, depths] = self.collider_ends;
        Constants::default()
            .with(Constant::Instanced, self.is_instanced)
            .with(Constant::Shape, self.shape)
            .with(Constant::OnSurface, self.on_surface)
            .with(Constant::Population, self.population)
            .with(Constant::HasParent, self.has_parent)
            .with(Constant::LocalSpace, self.local_space)
            .with(Constant::WorldForces, self.world_forces)
            .with(Constant::HasPath, self.has_path)
            .with(Constant::Tagged, self.tagged())
            .with(Constant::InheritsColor, self.inherits_color)
            .with(Constant::Scatters, self.scatters)
            .with(Constant::Palette, self.palette)
            .with(Constant::NearFade, self.near_fade)
            .with(Constant::TrailPoints, self.trail_points)
            .with(Constant::Forces, self.forces.len() as u32)
            .with(Constant::ForceKindsLow, forces_low)
            .with(Constant::ForceKindsHigh, forces_high)
            .with(Constant::HasDrag, self.forces.contains(&ForceKind::Drag))
            .with(Constant::HasTurn, self.forces.contains(&ForceKind::Turn))
            .with(Constant::Anchored, self.is_anchored())
            .with(Constant::AppearanceModifiers, self.appearance_modifiers.len() as u32)
            .with(Constant::AppearanceKindsLow, kinds_low)
            .with(Constant::AppearanceKindsHigh, kinds_high)
            .with(Constant::AppearanceSegmentsLow, segments_low)
            .with(Constant::AppearanceSegmentsHigh, segments_high)
            .with(Constant::DeJongIterations, self.de_jong_iterations)
            .with(Constant::PlanesEnd, planes)
            .with(Constant::EllipsoidsEnd, ellipsoids)
            .with(Constant::BoxesEnd, boxes)
            .with(Constant::FieldsEnd, fields)
            .with(Constant::ColliderCount, depths)
            .with(Constant::FollowingColliders, self.following_colliders)
    }

    pub fn is_anchored(&self) -> bool {
        self.forces.contains(&ForceKind::Anchor)
    }

    pub fn collides(&self) -> bool {
        self.collider_ends[4] > 0
    }

    pub fn tagged(&self) -> bool {
        self.inherits_color || self.collides()
    }

    pub fn hits_fields(&self) -> bool {
        self.collider_ends[3] > self.collider_ends[2]
    }

    pub fn hits_depth(&self) -> bool {
        self.collider_ends[4] > self.collider_ends[3]
    }

    /// The bytes of one particle in one of the two state buffers.
    pub fn particle_bytes(&self) -> u64 {
        32 + 4 * u64::from(self.tagged()) + 16 * u64::from(self.trail_points)
    }

    /// Whether the state buffers of an emitter with `other` features have the same contents and meaning as its own.
    pub fn has_same_storage(&self, other: &Self) -> bool {
        let storage = |it: &Self| (it.collides(), it.inherits_color, it.trail_points, it.local_space);
        storage(self) == storage(other)
    }
}

/// Packs up to sixteen values of four bits into two words, as `stack_entry` in `prelude.glsl` reads them.
fn pack<T: Copy + Into<u32>>(entries: &[T]) -> [u32; 2] {
    let mut words = [0; 2];
    for (index, &entry) in entries.iter().enumerate() {
        words[index / 8] |= entry.into() << (4 * (index % 8));
    }
    words
}
