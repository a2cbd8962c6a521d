//! What an emitter does, apart from by how much. These become specialization constants.

use super::{ColliderSet, look::tint, motion::force};
use crate::{
    effect::{Emitter, Modifier, Paint, Shape, Space},
    layout::{ForceKind, ShapeKind, TintKind},
};

#[derive(Debug, Clone)]
pub struct Traits {
    pub shape: ShapeKind,
    pub on_surface: bool,
    pub population: bool,
    pub has_parent: bool,
    pub local_space: bool,
    pub inherits_color: bool,
    pub scatters: bool,
    pub palette: bool,
    pub trail_points: u32,
    pub forces: Vec<ForceKind>,
    pub tints: Vec<TintKind>,
    /// For each of those, the legs of its curve.
    pub tint_legs: Vec<u32>,
    pub map_rounds: u32,
    /// Where the planes, ellipsoids, boxes, fields and depth buffers end. All zero if it does not collide.
    pub collider_ends: [u32; 5],
}

impl Traits {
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
        Self {
            shape,
            on_surface,
            population: emitter.population.is_some(),
            has_parent: emitter.parent.is_some(),
            local_space: emitter.space == Space::Local,
            inherits_color: emitter.parent.as_ref().is_some_and(|parent| parent.inherit_color),
            scatters: emitter.scatter > 0.0,
            palette: matches!(emitter.color, Paint::Palette(_)),
            trail_points: emitter.trail.as_ref().map_or(0, |trail| trail.points),
            forces: modifiers().filter_map(|modifier| force(modifier, 0.0)).map(|(kind, _)| kind).collect(),
            tints: modifiers().filter_map(tint).map(|(kind, ..)| kind).collect(),
            tint_legs: modifiers().filter_map(tint).map(|(.., keys)| keys.len().saturating_sub(1) as u32).collect(),
            map_rounds: modifiers()
                .map(|it| if let Modifier::DeJong { iterations, .. } = it { *iterations } else { 0 })
                .max()
                .unwrap_or(0),
            collider_ends: if emitter.collision.enabled { colliders.ends } else { [0; 5] },
        }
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

    /// Whether particles stored under `other` mean the same under these.
    pub fn stores_like(&self, other: &Self) -> bool {
        let storage = |it: &Self| (it.collides(), it.inherits_color, it.trail_points, it.local_space);
        storage(self) == storage(other)
    }
}
