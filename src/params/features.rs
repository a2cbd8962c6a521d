//! Which features an emitter uses. They become specialization constants, so an unused feature costs nothing.

use std::sync::Arc;

use super::{appearance::appearance_modifier, colliders::ColliderSet, motion::force, schedule::EmitterStep};
use crate::{
    effect::{
        Emitter, Facing, FieldMode, Formulas, Modifier, Paint, PropertyRole, Shape, ShapeContents, Space, Strip,
        formula::{Moment, Variable},
    },
    interface::{AppearanceKind, AttributeSet, Constant, ForceKind, MOST_PROPERTIES, MatterKind, Particle, ShapeKind},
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
    pub takes_shape_color: bool,
    pub aligns_to_shape: bool,
    pub aligns_to_impact: bool,
    /// Whether anything uses the normal at a particle's place of birth, and whether anything does after its birth.
    pub uses_normal: bool,
    pub keeps_normal: bool,
    pub keeps_travelled: bool,
    /// A bit for each component of these that is stored.
    pub birth_position_words: u32,
    pub custom_words: u32,
    /// Whether a step formula changes the position.
    pub step_places: bool,
    pub scatters: bool,
    pub palette: bool,
    pub near_fade: bool,
    pub trail_points: u32,
    pub trails_outlive: bool,
    /// Whether the particles are meshes from a file, and whether they turn or mirror with their motion.
    pub is_mesh: bool,
    pub faces_velocity: bool,
    pub faces_motion: bool,
    pub forces: Vec<ForceKind>,
    pub appearance_modifiers: Vec<AppearanceKind>,
    /// For each of those, the segments of its curve.
    pub appearance_segments: Vec<u32>,
    pub de_jong_iterations: u32,
    pub has_drag: bool,
    pub vector_fields: u32,
    pub flocks: bool,
    pub soft_collisions: bool,
    pub mutual_gravity: bool,
    pub matter: MatterKind,
    pub formulas: Arc<Formulas>,
    /// How many properties the effect has, or zero if this emitter's kernels read none.
    pub properties: u32,
    /// The index of the property that stands for each of these.
    pub speed_property: Option<usize>,
    pub size_property: Option<usize>,
    pub color_property: Option<usize>,
    /// Where the planes, ellipsoids, boxes, fields and depth buffers end. All zero if it does not collide.
    pub collider_ends: [u32; 5],
    /// One bit for each collider that moves with an instance.
    pub following_colliders: u32,
}

impl EmitterFeatures {
    /// The effect has so many `properties`.
    pub fn new(emitter: &Emitter, properties: usize, colliders: &ColliderSet) -> Self {
        let (shape, on_surface) = match emitter.shape {
            Shape::Point => (ShapeKind::Point, false),
            Shape::Sphere { surface, .. } => (ShapeKind::Sphere, surface),
            Shape::Cone { surface, .. } => (ShapeKind::Cone, surface),
            Shape::Box { surface, .. } => (ShapeKind::Box, surface),
            Shape::Disc { surface, .. } => (ShapeKind::Disc, surface),
            Shape::Line { .. } => (ShapeKind::Line, false),
            Shape::Grid { .. } => (ShapeKind::Grid, false),
            Shape::Mesh { .. } if matches!(emitter.shape_contents, Some(ShapeContents::Points(_))) => {
                (ShapeKind::Cloud, false)
            }
            Shape::Mesh { .. } => (ShapeKind::Mesh, false),
        };
        let modifiers = || emitter.modifiers.iter();
        let appearance = || modifiers().filter_map(appearance_modifier);
        let (mut de_jong_iterations, mut vector_fields) = (0, 0);
        let (mut has_drag, mut flocks, mut soft_collisions) = (false, false, false);
        let (mut mutual_gravity, mut matter) = (false, MatterKind::None);
        for modifier in modifiers() {
            match *modifier {
                Modifier::Drag { .. } => has_drag = true,
                Modifier::DeJong { iterations, .. } => de_jong_iterations = iterations.max(de_jong_iterations),
                Modifier::VectorField { mode, .. } => {
                    vector_fields += 1;
                    has_drag |= mode == FieldMode::Velocity;
                }
                Modifier::Flock { .. } => flocks = true,
                Modifier::SoftCollision { .. } => soft_collisions = true,
                Modifier::MutualGravity { .. } => mutual_gravity = true,
                Modifier::Liquid { .. } => matter = MatterKind::Liquid,
                Modifier::Sand { .. } => matter = MatterKind::Sand,
                // These need no constant but their place in a stack, or their formula's hook.
                Modifier::Gravity { .. }
                | Modifier::Turn { .. }
                | Modifier::Attractor { .. }
                | Modifier::Vortex { .. }
                | Modifier::Turbulence { .. }
                | Modifier::Anchor {}
                | Modifier::Formula { .. }
                | Modifier::ColorOverLife { .. }
                | Modifier::AlphaOverLife { .. }
                | Modifier::SizeOverLife { .. }
                | Modifier::Spin { .. }
                | Modifier::BounceFade { .. }
                | Modifier::BounceColor { .. }
                | Modifier::BounceInvert {} => {}
            }
        }
        let bound = [PropertyRole::Speed, PropertyRole::Size, PropertyRole::Color].map(|role| emitter.bound.get(role));
        let in_formulas = emitter.formulas.all().flat_map(|program| program.properties());
        let reads_properties = bound.into_iter().flatten().chain(in_formulas).next().is_some();
        let [speed_property, size_property, color_property] = bound;
        let formulas = &emitter.formulas;
        let later_reads = |variable| formulas.later_reads().filter(move |place| place.variable == variable);
        let keeps_normal = emitter.facing == Facing::Surface || later_reads(Variable::BirthNormal).next().is_some();
        let reads_normal = formulas.at(Moment::Birth).reads().any(|place| place.variable == Variable::BirthNormal);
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
            takes_shape_color: emitter.color == Paint::OfShape && emitter.shape_contents.is_some(),
            aligns_to_shape: emitter.velocity.align,
            aligns_to_impact: emitter.parent.as_ref().is_some_and(|parent| parent.align),
            uses_normal: keeps_normal || reads_normal || emitter.velocity.align,
            keeps_normal,
            keeps_travelled: emitter.strip().is_some_and(Strip::has_fixed_texture),
            birth_position_words: later_reads(Variable::BirthPosition).fold(0, |words, it| words | 1 << it.component),
            custom_words: formulas.attribute_words(),
            step_places: formulas.at(Moment::Step).changes(Variable::Position),
            scatters: emitter.scatter > 0.0,
            palette: matches!(emitter.color, Paint::Palette(_)),
            near_fade: emitter.near_fade.max > 0.0,
            trail_points: emitter.trail.as_ref().map_or(0, |trail| trail.points),
            trails_outlive: emitter.trail_outlives_by().is_some(),
            is_mesh: emitter.sprite.mesh.is_some(),
            faces_velocity: emitter.facing == Facing::Velocity,
            faces_motion: emitter.sprite.face_motion,
            forces: modifiers()
                .filter_map(|modifier| force(modifier, &EmitterStep::default()))
                .map(|(kind, _)| kind)
                .collect(),
            appearance_modifiers: appearance().map(|(kind, ..)| kind).collect(),
            appearance_segments: appearance().map(|(.., keys)| keys.len().saturating_sub(1) as u32).collect(),
            de_jong_iterations,
            has_drag,
            vector_fields,
            flocks,
            soft_collisions,
            mutual_gravity,
            matter,
            formulas: emitter.formulas.clone(),
            properties: if reads_properties { properties as u32 } else { 0 },
            speed_property,
            size_property,
            color_property,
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
        let index_or_none = |property: Option<usize>| property.map_or(MOST_PROPERTIES, |index| index as u32);
        Constants::default()
            .with(Constant::Instanced, self.is_instanced)
            .with(Constant::Shape, self.shape)
            .with(Constant::OnSurface, self.on_surface)
            .with(Constant::Population, self.population)
            .with(Constant::HasParent, self.has_parent)
            .with(Constant::LocalSpace, self.local_space)
            .with(Constant::WorldForces, self.world_forces)
            .with(Constant::HasPath, self.has_path)
            .with(Constant::InheritsColor, self.inherits_color)
            .with(Constant::ShapeDetails, self.has_shape_details())
            .with(Constant::TakesShapeColor, self.takes_shape_color)
            .with(Constant::AlignsToShape, self.aligns_to_shape)
            .with(Constant::AlignsToImpact, self.aligns_to_impact)
            .with(Constant::KeepsNormal, self.keeps_normal)
            .with(Constant::KeepsTravelled, self.keeps_travelled)
            .with(Constant::BirthPositionWords, self.birth_position_words)
            .with(Constant::CustomWords, self.custom_words)
            .with(Constant::StepPlaces, self.step_places)
            .with(Constant::Scatters, self.scatters)
            .with(Constant::Palette, self.palette)
            .with(Constant::NearFade, self.near_fade)
            .with(Constant::TrailPoints, self.trail_points)
            .with(Constant::TrailsOutlive, self.trails_outlive)
            .with(Constant::KeepsHeading, self.keeps_heading())
            .with(Constant::KeepsRoll, self.keeps_roll())
            .with(Constant::StopsSpinning, self.stops_spinning())
            .with(Constant::Forces, self.forces.len() as u32)
            .with(Constant::ForceKindsLow, forces_low)
            .with(Constant::ForceKindsHigh, forces_high)
            .with(Constant::HasDrag, self.has_drag)
            .with(Constant::HasTurn, self.forces.contains(&ForceKind::Turn))
            .with(Constant::Anchored, self.is_anchored())
            .with(Constant::AppearanceModifiers, self.appearance_modifiers.len() as u32)
            .with(Constant::AppearanceKindsLow, kinds_low)
            .with(Constant::AppearanceKindsHigh, kinds_high)
            .with(Constant::AppearanceSegmentsLow, segments_low)
            .with(Constant::AppearanceSegmentsHigh, segments_high)
            .with(Constant::DeJongIterations, self.de_jong_iterations)
            .with(Constant::VectorFields, self.vector_fields)
            .with(Constant::Flocks, self.flocks)
            .with(Constant::SoftCollisions, self.soft_collisions)
            .with(Constant::MutualGravity, self.mutual_gravity)
            .with(Constant::Matter, self.matter)
            .with(Constant::MatterWords, self.matter_words())
            .with(Constant::BirthFormula, self.has_formula(Moment::Birth))
            .with(Constant::StepFormula, self.has_formula(Moment::Step))
            .with(Constant::DrawFormula, self.has_formula(Moment::Draw))
            .with(Constant::Properties, self.properties)
            .with(Constant::SpeedProperty, index_or_none(self.speed_property))
            .with(Constant::SizeProperty, index_or_none(self.size_property))
            .with(Constant::ColorProperty, index_or_none(self.color_property))
            .with(Constant::PlanesEnd, planes)
            .with(Constant::EllipsoidsEnd, ellipsoids)
            .with(Constant::BoxesEnd, boxes)
            .with(Constant::FieldsEnd, fields)
            .with(Constant::ColliderCount, depths)
            .with(Constant::FollowingColliders, self.following_colliders)
    }

    pub fn has_formula(&self, moment: Moment) -> bool {
        self.formulas.at(moment).has_effect()
    }

    /// Whether births need more of a mesh shape than its corners.
    pub fn has_shape_details(&self) -> bool {
        self.takes_shape_color || self.uses_normal && self.shape == ShapeKind::Mesh
    }

    pub fn has_neighbours(&self) -> bool {
        self.flocks || self.soft_collisions
    }

    pub fn is_matter(&self) -> bool {
        self.matter != MatterKind::None
    }

    /// Whether other particles act on these in any way.
    pub fn interacts(&self) -> bool {
        self.has_neighbours() || self.mutual_gravity || self.is_matter()
    }

    /// A bit for each word that `pack_matter` fills.
    fn matter_words(&self) -> u32 {
        match self.matter {
            MatterKind::None => 0,
            MatterKind::Liquid => 0x3f,
            MatterKind::Sand => 0xff,
        }
    }

    pub fn is_anchored(&self) -> bool {
        self.forces.contains(&ForceKind::Anchor)
    }

    pub fn collides(&self) -> bool {
        self.collider_ends[4] > 0
    }

    pub fn keeps_heading(&self) -> bool {
        self.faces_velocity || self.faces_motion
    }

    pub fn keeps_roll(&self) -> bool {
        self.faces_velocity && self.is_mesh
    }

    pub fn stops_spinning(&self) -> bool {
        self.is_mesh && self.collides() && self.appearance_modifiers.contains(&AppearanceKind::Spin)
    }

    /// The optional attributes that its particles need.
    pub fn attributes(&self) -> AttributeSet {
        let constants = self.constants();
        AttributeSet::needed_by(|constant| constants.get(constant.into()).unwrap_or(0))
    }

    pub fn hits_fields(&self) -> bool {
        self.collider_ends[3] > self.collider_ends[2]
    }

    pub fn hits_depth(&self) -> bool {
        self.collider_ends[4] > self.collider_ends[3]
    }

    /// The bytes of one particle in one of the two state buffers, with so many optional `attributes`.
    pub fn particle_bytes(&self, attributes: AttributeSet) -> u64 {
        Particle::STATE_BYTES + 4 * u64::from(attributes.planes()) + 16 * u64::from(self.trail_points)
    }

    /// Whether it can take over the particles of an emitter with `other` features. The attributes that are not named
    /// here can start at zero in the middle of a life.
    pub fn has_same_storage(&self, other: &Self) -> bool {
        let storage = |it: &Self| (it.collides(), it.inherits_color, it.trail_points, it.local_space, it.matter);
        let from_birth = |it: &Self| (it.takes_shape_color, it.keeps_normal, it.birth_position_words, it.custom_words);
        storage(self) == storage(other) && from_birth(self) == from_birth(other)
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
