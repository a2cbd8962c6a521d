//! An emitter: when and where its particles are born, and with what.

use std::{collections::BTreeMap, sync::Arc};

use glam::Vec3;
use schemars::JsonSchema;
use serde::Deserialize;

use super::appearance::{Blend, Facing, Light, Look, Paint, Ribbon, Size, Sprite, SpriteShape, Strip, Trail};
use super::modifier::{Modifier, SizeAxis};
use super::property::{BoundProperties, Property, PropertyRole};
use super::quantities::{Curve, SMALLEST, Span, Xyz};
use crate::{effect::formula::Formulas, interface::CUSTOM_NUMBERS};

/// The longest lifetime, in seconds, and that of a particle that is given none.
pub(crate) const FOREVER: f32 = 1e6;

#[derive(Clone, Debug, PartialEq, Deserialize, JsonSchema)]
pub(crate) struct Emitter {
    /// A name of its own; "emitter1", "emitter2" and so on if omitted.
    #[serde(default)]
    pub name: String,

    /// Births a second. An emitter with no other source of births and no capacity has 100.
    #[schemars(range(min = 0, max = u32::MAX), extend("default" = 0))]
    pub rate: f32,
    /// Births for each metre that the emitter travels, along its path or as a program moves it.
    #[schemars(range(min = 0, max = u32::MAX), extend("default" = 0))]
    pub rate_per_metre: f32,
    /// Multiplies both rates, from the first birth at 0 to the end of `duration` at 1.
    #[schemars(extend("minimum" = 0, "maximum" = 100))]
    pub rate_curve: Option<Curve<f32>>,
    /// Particles born at once, at `delay`.
    #[serde(default)]
    pub burst: u32,
    /// Seconds between repeats of the burst.
    #[schemars(range(min = 0.01))]
    pub every: Option<f32>,
    /// A constant number of particles, each reborn when it dies.
    pub population: Option<u32>,
    /// Makes this a sub-emitter, whose births follow events of another emitter's particles.
    pub parent: Option<Parent>,
    /// Room for this many particles; a birth beyond it is dropped. Worked out from the births if omitted.
    #[schemars(range(min = 1))]
    pub capacity: Option<u32>,
    /// Seconds before the first birth.
    #[schemars(range(min = 0), extend("default" = 0))]
    pub delay: f32,
    /// Births stop this many seconds after `delay`.
    #[schemars(range(min = 0))]
    pub duration: Option<f32>,
    /// Seconds already run at time 0. A sub-emitter has run at least as long as its parent.
    #[schemars(range(min = 0, max = 60), extend("default" = 0))]
    pub prewarm: f32,
    /// The speed of the random kick that living particles get when the emitter is put out.
    #[schemars(range(min = 0), extend("default" = 0))]
    pub scatter: f32,

    /// Where the emitter is. For a sub-emitter, an offset from the event.
    #[serde(with = "Xyz")]
    #[schemars(extend("default" = [0, 0, 0]))]
    pub position: Vec3,
    /// Degrees about X, then Y, then Z.
    #[serde(with = "Xyz")]
    #[schemars(extend("default" = [0, 0, 0]))]
    pub rotation: Vec3,
    /// Enlarges the emitter.
    #[schemars(range(min = SMALLEST, max = 1e4), extend("default" = 1))]
    pub scale: f32,
    /// Whether particles stay behind or move with the emitter.
    #[schemars(extend("default" = "world"))]
    pub space: Space,
    /// Makes the forces of a local emitter act in world space, so that they do not move, turn or scale with it.
    #[serde(default)]
    pub world_forces: bool,
    /// A closed loop that the emitter travels.
    pub path: Option<Path>,
    /// Draws a small ring at the emitter.
    #[serde(default)]
    pub marker: bool,

    /// Where particles are born, evenly.
    #[schemars(extend("default" = { "kind": "point" }))]
    pub shape: Shape,
    /// Seconds that a particle lives; for ever if omitted.
    #[schemars(extend("default" = FOREVER, "minimum" = 0))]
    pub lifetime: Span,
    /// How a particle moves at birth.
    #[schemars(extend("default" = {}))]
    pub velocity: Velocity,
    /// Full width in metres, or in pixels when facing is "pixels" or "overlay". For liquid and sand, `spacing` sets
    /// the default.
    #[schemars(extend("default" = 0.1))]
    pub size: Size,
    /// A colour, two that each channel is drawn between, a palette, or "shape" for that of the place of birth.
    #[schemars(extend("default" = "#ffffff"))]
    pub color: Paint,
    /// Multiplies the colour's alpha.
    #[schemars(extend("default" = 1, "minimum" = 0, "maximum" = 1))]
    pub alpha: Span,
    /// Multiplies red, green and blue.
    #[schemars(range(min = 0, max = 1000), extend("default" = 1))]
    pub intensity: f32,
    /// Named values that each particle stores, with what they start as. Formulas read and write them.
    #[schemars(extend("default" = {}, "maxProperties" = CUSTOM_NUMBERS))]
    pub attributes: BTreeMap<String, Property>,

    /// How particles combine with what is behind them. A mesh is opaque unless this is written.
    #[schemars(extend("default" = "alpha"))]
    pub blend: Blend,
    /// Draws alpha-blended particles from far to near.
    #[schemars(extend("default" = true))]
    pub sort: bool,
    /// Draws blended sprites at half the width and height, behind those of other emitters. It suits large, soft ones.
    #[schemars(extend("default" = false))]
    pub half_resolution: bool,
    /// How a sprite turns to the camera.
    #[schemars(extend("default" = "camera"))]
    pub facing: Facing,
    /// The axis that a sprite turns about when facing is "axis", or lies across when it is "plane".
    #[serde(with = "Xyz")]
    #[schemars(extend("default" = [0, 1, 0], "format" = "direction"))]
    pub axis: Vec3,
    /// The point of the sprite that is at the particle, in widths and heights from its centre.
    #[schemars(extend("default" = [0, 0], "minimum" = -100, "maximum" = 100))]
    pub pivot: [f32; 2],
    /// Seconds of motion added to the width when facing is "velocity".
    #[schemars(range(min = 0, max = 100), extend("default" = 0.05))]
    pub stretch: f32,
    /// Particles fade over this many metres in front of scenery.
    #[schemars(range(min = 0), extend("default" = 0))]
    pub soft: f32,
    /// Particles fade out as they near the camera: from this many metres away, or between two distances.
    #[schemars(extend("default" = 0, "minimum" = 0))]
    pub near_fade: Span,
    /// What a particle is drawn as.
    #[schemars(extend("default" = {}))]
    pub sprite: Sprite,
    /// A strip behind each particle.
    pub trail: Option<Trail>,
    /// A strip that joins the living in order of birth, in place of their sprites.
    pub ribbon: Option<Ribbon>,
    /// Shifts what is behind the sprites by up to this share of the picture's height, in place of drawing them.
    #[schemars(range(min = 0, max = 1), extend("default" = 0))]
    pub distortion: f32,
    /// Takes the scene's light. If omitted, it is on for a `sprite.mesh` and for an emitter with `shadows`.
    pub lit: Option<bool>,
    /// The share of a light from straight behind that comes through a lit sprite.
    #[schemars(range(min = 0, max = 100), extend("default" = 0.5))]
    pub forward_scattering: f32,
    /// Casts the sun's shadow on the scenery and on lit particles, its own too.
    #[serde(default)]
    pub shadows: bool,
    /// Multiplies the area that each particle blocks.
    #[schemars(range(min = 0, max = 100), extend("default" = 1))]
    pub shadow_strength: f32,
    /// Makes the particles light the scenery, and lit particles.
    pub light: Option<Light>,
    /// How particles meet colliders.
    #[schemars(extend("default" = {}))]
    pub collision: Collision,
    /// What changes a particle during its life, in order.
    #[serde(rename = "modifier")]
    #[schemars(length(max = Modifier::MOST), extend("default" = []))]
    pub modifiers: Vec<Modifier>,
    /// Appearances to choose between.
    #[serde(rename = "look")]
    #[schemars(length(max = 16), extend("default" = []))]
    pub looks: Vec<Look>,
    /// The name of the look in use; the first if omitted.
    pub use_look: Option<String>,

    /// The keys that name a property. Their fields have its value in the file.
    #[serde(skip)]
    pub bound: BoundProperties,
    /// Its formulas and those of its look, compiled.
    #[serde(skip)]
    pub formulas: Arc<Formulas>,
    /// Whether the file gives `blend`.
    #[serde(skip)]
    pub has_own_blend: bool,
    /// Whether its effect has `order = "depth"`.
    #[serde(skip)]
    pub is_in_depth_order: bool,
    /// What the file of a mesh shape holds.
    #[serde(skip)]
    pub shape_contents: Option<ShapeContents>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ShapeContents {
    Triangles(u32),
    Points(u32),
}

impl Emitter {
    /// The most particles that can be alive. Loading fills it in where the file does not.
    pub fn capacity(&self) -> u32 {
        self.capacity.unwrap_or(1)
    }

    pub fn look_in_use(&self) -> Option<&Look> {
        self.looks.iter().find(|look| Some(&look.name) == self.use_look.as_ref())
    }

    /// Whether it has either rate, or a property that could give it one.
    pub fn has_rate(&self) -> bool {
        self.rate > 0.0 || self.rate_per_metre > 0.0 || self.bound.get(PropertyRole::Rate).is_some()
    }

    /// The mean of its `rate_curve` between two times, in seconds after `delay`. It is 1 without one.
    pub fn rate_factor(&self, from: f64, to: f64) -> f64 {
        let Some((curve, duration)) = self.rate_curve.as_ref().zip(self.duration.map(f64::from)) else { return 1.0 };
        if to > from {
            (curve.area_to(to / duration) - curve.area_to(from / duration)).max(0.0) * duration / (to - from)
        } else {
            0.0
        }
    }

    /// Whether `half_resolution` is set and applies.
    pub fn is_half_resolution(&self) -> bool {
        self.half_resolution && self.is_blended_in_scene() && !self.is_in_depth_order
    }

    /// How it is drawn, whatever `blend` says.
    pub fn drawn_blend(&self) -> Blend {
        match self.blend {
            _ if self.is_indirect() => Blend::Alpha,
            Blend::Opaque if self.ribbon.is_some() => Blend::Alpha,
            _ if self.is_mesh() && (self.sprite.is_sphere() || !self.has_own_blend) => Blend::Opaque,
            blend => blend,
        }
    }

    pub fn is_opaque(&self) -> bool {
        self.drawn_blend() == Blend::Opaque
    }

    /// Whether it is drawn as spheres, or as meshes from a file.
    pub fn is_mesh(&self) -> bool {
        self.sprite.is_mesh() && self.ribbon.is_none()
    }

    /// Whether `sprite.shape` is "liquid", and that applies.
    pub fn is_liquid_surface(&self) -> bool {
        let Sprite { shape, texture, mesh, .. } = &self.sprite;
        let is_plain = texture.is_none() && mesh.is_none() && self.ribbon.is_none() && self.distortion == 0.0;
        *shape == SpriteShape::Liquid && is_plain && self.facing == Facing::Camera
    }

    /// Whether its sprites only go to make something else: a distortion, or a liquid's surface.
    fn is_indirect(&self) -> bool {
        self.distorts() || self.is_liquid_surface()
    }

    /// Whether `distortion` is set and applies.
    pub fn distorts(&self) -> bool {
        self.distortion > 0.0 && !self.sprite.is_mesh() && self.ribbon.is_none() && self.facing != Facing::Overlay
    }

    /// Whether it is drawn as sprites or ribbons that are blended, and that scenery hides.
    pub fn is_blended_in_scene(&self) -> bool {
        !self.is_opaque() && !self.is_mesh() && !self.is_indirect() && self.facing != Facing::Overlay
    }

    /// Its trail or its ribbon. It cannot have both.
    pub fn strip(&self) -> Option<Strip<'_>> {
        self.trail.as_ref().map(Trail::strip).or(self.ribbon.as_ref().map(Ribbon::strip))
    }

    /// Whether its `size` or a curve over life can make the width differ from the height.
    pub fn has_separate_sides(&self) -> bool {
        let grows_one_way =
            |it: &Modifier| matches!(it, Modifier::SizeOverLife { axis, .. } if *axis != SizeAxis::Both);
        matches!(self.size, Size::Separate { .. }) || self.modifiers.iter().any(grows_one_way)
    }

    /// Whether the particles join the list that is drawn from far to near.
    pub fn is_sorted(&self) -> bool {
        let asks = self.drawn_blend() == Blend::Alpha && self.sort && self.ribbon.is_none() && !self.is_indirect();
        asks || self.is_in_depth_order && self.is_blended_in_scene()
    }

    pub fn is_lit(&self) -> bool {
        self.ribbon.is_none() && !self.is_indirect() && self.lit.unwrap_or(self.shadows || self.sprite.mesh.is_some())
    }

    pub fn is_sized_in_pixels(&self) -> bool {
        matches!(self.facing, Facing::Pixels | Facing::Overlay)
    }

    /// Whether `shadows` is set and applies. A particle whose size is in pixels has none in the world.
    pub fn casts_shadows(&self) -> bool {
        self.shadows && !self.is_sized_in_pixels()
    }

    /// The seconds for which a trail can be seen after its particle has died. `None` if it goes with the particle.
    pub fn trail_outlives_by(&self) -> Option<f32> {
        self.trail.as_ref().filter(|trail| trail.outlive).map(|trail| trail.duration)
    }
}

#[derive(Clone, Debug, PartialEq, Deserialize, JsonSchema)]
pub(crate) struct Parent {
    /// The name of the emitter whose particles are followed.
    pub emitter: String,
    /// The event that causes births.
    #[schemars(extend("default" = "death"))]
    pub on: Trigger,
    /// Births for each event.
    #[schemars(range(min = 1, max = 1_000_000), extend("default" = 1))]
    pub count: u32,
    /// Events a second for each parent particle, when on is "path".
    #[schemars(range(min = SMALLEST, max = 1e4), extend("default" = 30))]
    pub rate: f32,
    /// The share of the parent's velocity that is added at birth.
    #[schemars(range(min = -10, max = 10), extend("default" = 0))]
    pub inherit_velocity: f32,
    /// Multiplies the colour by the parent's.
    #[serde(default)]
    pub inherit_color: bool,
    /// At an impact, turns the emitter so that its +Y is the surface's normal.
    #[serde(default)]
    pub align: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Trigger {
    Death,
    Impact,
    Path,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Space {
    World,
    Local,
}

#[derive(Clone, Debug, PartialEq, Deserialize, JsonSchema)]
pub(crate) struct Path {
    /// Offsets from the emitter's position.
    #[serde(deserialize_with = "Xyz::deserialize_list")]
    #[schemars(with = "Vec<Xyz>", length(min = 2, max = 256))]
    pub points: Vec<Vec3>,
    /// Seconds for one loop, shared equally between its legs.
    #[schemars(range(min = SMALLEST))]
    pub period: f32,
    /// Joins the points with a Catmull-Rom spline in place of straight lines.
    #[schemars(extend("default" = true))]
    pub smooth: bool,
}

impl Path {
    /// The mean speed, taking the legs as straight, and a speed that is never exceeded.
    pub fn speeds(&self) -> [f64; 2] {
        let next = self.points.iter().cycle().skip(1);
        let legs = self.points.iter().zip(next).map(|(from, to)| f64::from(from.distance(*to)));
        // A Catmull-Rom spline is fastest on a leg that turns back at both ends.
        let longest = legs.clone().fold(0.0, f64::max) * if self.smooth { 1.5 } else { 1.0 };
        [legs.sum(), longest * self.points.len() as f64].map(|length| length / f64::from(self.period))
    }
}

#[derive(Clone, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub(crate) enum Shape {
    /// The emitter's origin.
    Point,
    /// A ball about the origin.
    Sphere {
        /// The radius of the ball.
        #[schemars(range(min = 0), extend("default" = 1))]
        radius: f32,
        /// Uses only the shell.
        #[serde(default)]
        surface: bool,
    },
    /// A cone with its apex at the origin, opening along +Y.
    Cone {
        /// The radius of the open end.
        #[schemars(range(min = 0), extend("default" = 1))]
        radius: f32,
        /// The distance from the apex to the open end.
        #[schemars(range(min = 0), extend("default" = 1))]
        height: f32,
        /// Uses only the slanted side.
        #[serde(default)]
        surface: bool,
    },
    /// A box about the origin.
    Box {
        /// The lengths of its sides.
        #[serde(with = "Xyz")]
        #[schemars(extend("default" = [1, 1, 1], "minimum" = 0))]
        size: Vec3,
        /// Uses only the faces.
        #[serde(default)]
        surface: bool,
    },
    /// A disc in the XZ plane.
    Disc {
        /// The radius of the disc.
        #[schemars(range(min = 0), extend("default" = 1))]
        radius: f32,
        /// Uses only the rim.
        #[serde(default)]
        surface: bool,
    },
    /// A straight line.
    Line {
        /// One end.
        #[serde(with = "Xyz")]
        #[schemars(extend("default" = [0, 0, 0]))]
        from: Vec3,
        /// The other end.
        #[serde(with = "Xyz")]
        #[schemars(extend("default" = [1, 0, 0]))]
        to: Vec3,
    },
    /// A square lattice in the XY plane, edges included, filled in order of birth.
    Grid {
        /// Width and height.
        #[schemars(extend("default" = [1, 1], "minimum" = 0))]
        size: [f32; 2],
    },
    /// The surface of a mesh, evenly by area, or the points of a file that has no faces.
    Mesh {
        /// An OBJ, glTF, GLB, PLY or STL file, relative to the effect, or "builtin:torus" or "builtin:knot".
        file: String,
        /// Enlarges the mesh.
        #[schemars(range(min = SMALLEST, max = 1e4), extend("default" = 1))]
        scale: f32,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
pub(crate) struct Velocity {
    /// The axis of the cone that particles leave in.
    #[serde(with = "Xyz")]
    #[schemars(extend("default" = [0, 1, 0], "format" = "direction"))]
    pub direction: Vec3,
    /// Turns that axis so that +Y is the shape's normal at the place of birth.
    #[serde(default)]
    pub align: bool,
    /// The cone's half-angle in degrees; 180 is every direction.
    #[schemars(range(min = 0, max = 180), extend("default" = 0))]
    pub spread: f32,
    /// Metres a second.
    #[schemars(extend("default" = 0))]
    pub speed: Span,
    /// Extra speed away from the shape's origin.
    #[schemars(extend("default" = 0))]
    pub radial: Span,
    /// The share of the emitter's own velocity that is added.
    #[schemars(range(min = -10, max = 10), extend("default" = 0))]
    pub inherit: f32,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
pub(crate) struct Collision {
    /// Whether colliders stop these particles.
    #[schemars(extend("default" = true))]
    pub enabled: bool,
    /// The distance that a particle's centre keeps from a surface.
    #[schemars(range(min = 0), extend("default" = 0))]
    pub radius: f32,
    /// Draws a sprite clear of plane colliders, so that it does not sink into a floor. Its motion is unchanged.
    #[serde(default)]
    pub lift: bool,
    /// A particle dies at this bounce.
    #[schemars(range(min = 1, max = 255))]
    pub die_after: Option<u32>,
}
