//! What changes a particle during its life.

use glam::Vec3;
use schemars::JsonSchema;
use serde::Deserialize;

use super::quantities::{Clock, Color, Curve, SMALLEST, Span, Xyz};
use crate::effect::formula::Moment;

#[derive(Clone, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub(crate) enum Modifier {
    /// A constant acceleration.
    Gravity {
        /// Metres a second, each second.
        #[serde(with = "Xyz")]
        #[schemars(extend("default" = [0, -9.81, 0]))]
        acceleration: Vec3,
    },
    /// Slows particles down.
    Drag {
        /// Velocity is multiplied by exp(-rate * time).
        #[schemars(range(min = 0), extend("default" = 1))]
        rate: f32,
    },
    /// Turns the velocity toward a direction and keeps its speed.
    Turn {
        /// The direction to turn toward.
        #[serde(with = "Xyz")]
        #[schemars(extend("default" = [0, 1, 0], "format" = "direction"))]
        direction: Vec3,
        /// Degrees a second.
        #[schemars(range(min = 0), extend("default" = 90))]
        rate: f32,
    },
    /// Pulls toward a point at offset d, by strength * d / (|d|^2 + softness^2)^1.5.
    Attractor {
        /// The point that pulls.
        #[serde(with = "Xyz")]
        #[schemars(extend("default" = [0, 0, 0]))]
        position: Vec3,
        /// The acceleration at one metre; negative to push.
        #[schemars(extend("default" = 1))]
        strength: f32,
        /// The distance within which the pull eases off.
        #[schemars(range(min = SMALLEST), extend("default" = 0.1))]
        softness: f32,
    },
    /// Swirls a particle at offset d from an axis, by strength * cross(axis, d) - pull * d.
    Vortex {
        /// A point on the axis.
        #[serde(with = "Xyz")]
        #[schemars(extend("default" = [0, 0, 0]))]
        center: Vec3,
        /// The direction of the axis.
        #[serde(with = "Xyz")]
        #[schemars(extend("default" = [0, 1, 0], "format" = "direction"))]
        axis: Vec3,
        /// The acceleration around the axis at one metre.
        #[schemars(extend("default" = 1))]
        strength: f32,
        /// The acceleration toward the axis at one metre.
        #[schemars(extend("default" = 0))]
        pull: f32,
    },
    /// Pushes particles through curl noise.
    Turbulence {
        /// The typical acceleration.
        #[schemars(extend("default" = 1))]
        strength: f32,
        /// The width of a swirl, in metres.
        #[schemars(range(min = SMALLEST), extend("default" = 1))]
        scale: f32,
        /// How fast the field changes.
        #[schemars(range(min = -1000, max = 1000), extend("default" = 0.5))]
        speed: f32,
    },
    /// Puts the particle back at its place in the shape, every step.
    Anchor {},
    /// The Peter de Jong map: x' = sin(a y) - cos(b x), y' = sin(c x) - cos(d y).
    DeJong {
        /// The values of a, b, c and d.
        #[schemars(extend("default" = [1.4, -2.3, 2.4, -2.1]))]
        coefficients: [f32; 4],
        /// How many times the map is applied in a step.
        #[schemars(range(max = 64), extend("default" = 3))]
        iterations: u32,
        /// How far each coefficient swings to either side.
        #[schemars(extend("default" = [0, 0, 0, 0]))]
        drift: [f32; 4],
        /// Seconds for each coefficient's swing.
        #[schemars(inner(range(min = SMALLEST)), extend("default" = [31, 37, 41, 43]))]
        period: [f32; 4],
    },
    /// Pushes or carries particles with a grid of vectors from a file.
    VectorField {
        /// An FGA file, relative to the effect.
        file: String,
        /// What the vectors are.
        #[schemars(extend("default" = "force"))]
        mode: FieldMode,
        /// Multiplies the vectors.
        #[schemars(extend("default" = 1))]
        strength: f32,
        /// How quickly a particle takes on the field's velocity, as a rate of drag.
        #[schemars(range(min = 0), extend("default" = 10))]
        rate: f32,
        /// Where the file's origin is put.
        #[serde(with = "Xyz")]
        #[schemars(extend("default" = [0, 0, 0]))]
        position: Vec3,
        /// Degrees about X, then Y, then Z.
        #[serde(with = "Xyz")]
        #[schemars(extend("default" = [0, 0, 0]))]
        rotation: Vec3,
        /// Metres in a unit of the file. It scales the vectors too.
        #[schemars(range(min = SMALLEST, max = 1e4), extend("default" = 1))]
        scale: f32,
        /// Repeats the field through all of space. Otherwise it does nothing outside its box.
        #[serde(default)]
        tile: bool,
    },
    /// Steers each particle by the others of its emitter that are near it.
    Flock {
        /// How far a particle sees.
        #[schemars(range(min = SMALLEST), extend("default" = 0.5))]
        radius: f32,
        /// How hard it keeps its distance from each of them.
        #[schemars(range(min = 0), extend("default" = 1))]
        separation: f32,
        /// The rate at which it takes on their mean velocity.
        #[schemars(range(min = 0), extend("default" = 1))]
        alignment: f32,
        /// The acceleration toward their centre, for each metre from it.
        #[schemars(range(min = 0), extend("default" = 1))]
        cohesion: f32,
    },
    /// Keeps the particles of an emitter from passing through each other, as slightly soft balls.
    SoftCollision {
        /// The radius of each ball.
        #[schemars(range(min = SMALLEST), extend("default" = 0.05))]
        radius: f32,
        /// The most force along a contact, as a share of the force across it.
        #[schemars(range(min = 0, max = 10), extend("default" = 0.5))]
        friction: f32,
        /// From 0 for balls that rebound fully, to 1 for the least rebound.
        #[schemars(range(min = 0, max = 1), extend("default" = 1))]
        damping: f32,
    },
    /// Makes the particles a liquid. All the liquid and sand of an effect act on each other.
    Liquid {
        /// The distance between particles at rest, in metres.
        #[schemars(range(min = SMALLEST), extend("default" = 0.05))]
        spacing: f32,
        /// The depth that it can bear, in metres. Deeper is stiffer, and takes more substeps.
        #[schemars(range(min = SMALLEST), extend("default" = 1))]
        depth: f32,
        /// Square metres a second: 0 for water, and about 0.01 for honey.
        #[schemars(range(min = 0), extend("default" = 0))]
        viscosity: f32,
        /// How readily its surface turns white where it is violent.
        #[schemars(range(min = 0, max = 100), extend("default" = 1))]
        foam: f32,
    },
    /// Makes the particles sand, which flows and comes to rest in heaps.
    Sand {
        /// The distance between particles at rest, in metres.
        #[schemars(range(min = SMALLEST), extend("default" = 0.05))]
        spacing: f32,
        /// The depth that it can bear, in metres. Deeper is stiffer, and takes more substeps.
        #[schemars(range(min = SMALLEST), extend("default" = 1))]
        depth: f32,
        /// The steepest slope that holds, in degrees.
        #[schemars(range(min = 0, max = 60), extend("default" = 35))]
        friction_angle: f32,
    },
    /// Each other particle with this modifier, at offset d, pulls by its strength * d / (|d|^2 + softness^2)^1.5.
    MutualGravity {
        /// The acceleration that one of this emitter's particles gives at one metre. With 0 they are only pulled.
        #[schemars(extend("default" = 1))]
        strength: f32,
        /// The distance within which the pull eases off. The effect's greatest holds for all.
        #[schemars(range(min = SMALLEST), extend("default" = 0.1))]
        softness: f32,
    },
    /// Runs a few statements of GLSL for each particle.
    Formula {
        /// When they run, which decides what they can change.
        #[schemars(extend("default" = "step"))]
        at: Moment,
        /// The statements, such as "acceleration -= position;".
        code: String,
    },
    /// Tints a particle as it ages.
    ColorOverLife {
        /// Multiplies the colour, from birth at 0 to death at 1.
        gradient: Curve<Color>,
    },
    /// Fades a particle as it ages.
    AlphaOverLife {
        /// Multiplies alpha, from birth at 0 to death at 1.
        #[schemars(extend("minimum" = 0, "maximum" = 1))]
        curve: Curve<f32>,
    },
    /// Grows or shrinks a particle as it ages.
    SizeOverLife {
        /// Multiplies the size, from birth at 0 to death at 1.
        #[schemars(extend("minimum" = 0, "maximum" = 100))]
        curve: Curve<f32>,
        /// The sides that change.
        #[schemars(extend("default" = "both"))]
        axis: SizeAxis,
    },
    /// Turns the sprite about its centre.
    Spin {
        /// Degrees at birth.
        #[schemars(extend("default" = 0))]
        angle: Span,
        /// Degrees a second.
        #[schemars(extend("default" = 0))]
        rate: Span,
        /// The time that `rate` counts.
        #[schemars(extend("default" = "age"))]
        clock: Clock,
    },
    /// Fades a particle at each bounce.
    BounceFade {
        /// Multiplies alpha once for each bounce.
        #[schemars(range(min = 0, max = 1), extend("default" = 0.5))]
        factor: f32,
    },
    /// Colours a particle by its number of bounces.
    BounceColor {
        /// The colour after no bounce, after one, and so on; the last repeats.
        #[schemars(length(min = 1, max = 16))]
        colors: Vec<Color>,
    },
    /// Inverts the colour after an odd number of bounces.
    BounceInvert {},
}

impl Modifier {
    /// For one emitter, with those of its look.
    pub const MOST: usize = 16;
    pub const MOST_VECTOR_FIELDS: usize = 4;
    /// The limit on the sum of [`Self::key_count`] for one emitter.
    pub const MOST_KEYS: usize = 96;

    /// How quickly a flock's alignment or cohesion acts, in 1/s. It is zero for any other modifier.
    pub fn flock_rate(&self) -> f64 {
        let Self::Flock { alignment, cohesion, .. } = *self else { return 0.0 };
        alignment.max(cohesion.sqrt()).into()
    }

    /// The length of the curve or list of colours, if there is one.
    pub fn key_count(&self) -> usize {
        match self {
            Self::ColorOverLife { gradient } => gradient.0.len(),
            Self::AlphaOverLife { curve } | Self::SizeOverLife { curve, .. } => curve.0.len(),
            Self::BounceColor { colors } => colors.len(),
            Self::Gravity { .. }
            | Self::Drag { .. }
            | Self::Turn { .. }
            | Self::Attractor { .. }
            | Self::Vortex { .. }
            | Self::Turbulence { .. }
            | Self::Anchor { .. }
            | Self::DeJong { .. }
            | Self::VectorField { .. }
            | Self::Flock { .. }
            | Self::SoftCollision { .. }
            | Self::Liquid { .. }
            | Self::Sand { .. }
            | Self::MutualGravity { .. }
            | Self::Formula { .. }
            | Self::Spin { .. }
            | Self::BounceFade { .. }
            | Self::BounceInvert { .. } => 0,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum FieldMode {
    /// Accelerations.
    Force,
    /// Velocities to follow.
    Velocity,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum SizeAxis {
    Both,
    Width,
    Height,
}
