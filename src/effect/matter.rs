//! The liquid and sand of an effect: each emitter's material, and the grid and the substeps that they share.

use glam::Vec3;

use super::format::{Emitter, Modifier};

/// The most that one step is cut into.
pub const MOST_MATTER_SUBSTEPS: u32 = 256;
/// The greatest ratio of two spacings in one effect.
pub const MOST_SPACING_RATIO: f32 = 4.0;
/// A cell is this many spacings wide, and so holds eight particles.
const CELL_SPACINGS: f32 = 2.0;
/// The square of the speed of sound, over gravity times `depth`. A pool of that depth is squeezed by 1/32 on average.
const STIFFNESS: f32 = 16.0;
/// Matter is never softer than Earth's gravity needs, since other forces press on it too.
const LEAST_GRAVITY: f32 = 9.81;
/// The most cells that sound may cross in a substep. A lone particle is unstable from 0.5.
const COURANT_NUMBER: f32 = 0.45;
/// In square cells a substep.
const MOST_VISCOSITY: f32 = 0.1;

/// The keys of a `liquid` or a `sand` modifier. Those of the other kind are zero.
#[derive(Clone, Copy)]
pub struct Matter {
    pub spacing: f32,
    pub depth: f32,
    pub viscosity: f32,
    pub foam: f32,
    pub friction_angle: f32,
}

impl Modifier {
    pub fn matter(&self) -> Option<Matter> {
        match *self {
            Self::Liquid { spacing, depth, viscosity, foam } => {
                Some(Matter { spacing, depth, viscosity, foam, friction_angle: 0.0 })
            }
            Self::Sand { spacing, depth, friction_angle } => {
                Some(Matter { spacing, depth, viscosity: 0.0, foam: 0.0, friction_angle })
            }
            _ => None,
        }
    }
}

impl Emitter {
    pub fn matter(&self) -> Option<Matter> {
        self.modifiers.iter().find_map(Modifier::matter)
    }

    /// The strength of the gravity that its matter is made to bear.
    pub fn borne_gravity(&self) -> f32 {
        let pull = |it: &Modifier| if let Modifier::Gravity { acceleration } = *it { acceleration } else { Vec3::ZERO };
        self.modifiers.iter().map(pull).sum::<Vec3>().length().max(LEAST_GRAVITY)
    }

    /// In its matter, in metres a second.
    pub fn speed_of_sound(&self) -> f32 {
        self.matter().map_or(0.0, |matter| (STIFFNESS * self.borne_gravity() * matter.depth).sqrt())
    }
}

/// How finely the matter of some emitters is cut, in space and in time.
#[derive(Clone, Copy)]
pub struct MatterResolution {
    /// In metres.
    pub cell: f32,
    /// The fewest that are stable. It may be more than [`MOST_MATTER_SUBSTEPS`].
    pub substeps: u32,
}

impl MatterResolution {
    /// For a step of so many `seconds`. `None` if no emitter is matter.
    pub fn of(emitters: &[Emitter], seconds: f64) -> Option<Self> {
        let all = || emitters.iter().filter_map(|emitter| Some((emitter, emitter.matter()?)));
        let cell = CELL_SPACINGS * all().map(|(_, matter)| matter.spacing).reduce(f32::max)?;
        let least_rate = |(emitter, matter): (&Emitter, Matter)| {
            (emitter.speed_of_sound() / (COURANT_NUMBER * cell)).max(matter.viscosity / (MOST_VISCOSITY * cell * cell))
        };
        let rate = all().map(least_rate).fold(0.0, f32::max);
        Some(Self { cell, substeps: ((f64::from(rate) * seconds).ceil() as u32).max(1) })
    }

    /// The share of a cell that one particle of `matter` fills.
    pub fn cell_share(self, matter: Matter) -> f32 {
        (matter.spacing / self.cell).powi(3)
    }
}
