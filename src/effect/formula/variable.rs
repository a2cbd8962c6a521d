//! The variables that Lutin gives a formula.

use std::mem::offset_of;

use schemars::JsonSchema;
use serde::Deserialize;

use super::operation::Scalar;
use crate::interface::FormulaVariables;

// In the order of `FormulaHook` in the shader interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Moment {
    /// Once, when a particle is born.
    Birth,
    /// In every step.
    Step,
    /// Whenever a particle is drawn.
    Draw,
}

impl Moment {
    pub const ALL: [Self; 3] = [Self::Birth, Self::Step, Self::Draw];

    pub fn name(self) -> &'static str {
        ["birth", "step", "draw"][self as usize]
    }
}

/// A value that an effect file has each particle store.
pub struct Attribute {
    pub name: String,
    /// One for each component.
    pub initial: Vec<f32>,
}

/// A field of [`FormulaVariables`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Variable {
    Position,
    Age,
    Velocity,
    Lifetime,
    Acceleration,
    Dt,
    Color,
    Size,
    Time,
    Id,
    RandomKey,
    /// By its index among the effect's.
    Property(usize),
    BirthPosition,
    BirthNormal,
    /// An [`Attribute`], by the place of its first component among all the emitter's.
    Attribute(usize),
}

impl Variable {
    /// Those that a formula can name, with their numbers of components.
    pub const NAMED: [(&str, Self, usize); 12] = [
        ("position", Self::Position, 3),
        ("velocity", Self::Velocity, 3),
        ("acceleration", Self::Acceleration, 3),
        ("color", Self::Color, 4),
        ("size", Self::Size, 1),
        ("id", Self::Id, 1),
        ("age", Self::Age, 1),
        ("lifetime", Self::Lifetime, 1),
        ("time", Self::Time, 1),
        ("dt", Self::Dt, 1),
        ("birth_position", Self::BirthPosition, 3),
        ("birth_normal", Self::BirthNormal, 3),
    ];

    /// Whether a property may have its name. Files of format 1 have always been free to use these.
    pub fn can_be_hidden(self) -> bool {
        matches!(self, Self::BirthPosition | Self::BirthNormal)
    }

    pub fn scalar(self) -> Scalar {
        if matches!(self, Self::Id | Self::RandomKey) { Scalar::Uint } else { Scalar::Float }
    }

    pub fn is_written_at(self, moment: Moment) -> bool {
        match moment {
            Moment::Birth => matches!(self, Self::Position | Self::Velocity | Self::Attribute(_)),
            Moment::Step => matches!(self, Self::Acceleration | Self::Position | Self::Velocity | Self::Attribute(_)),
            Moment::Draw => matches!(self, Self::Color | Self::Size),
        }
    }

    pub fn exists_at(self, moment: Moment) -> bool {
        match self {
            Self::Acceleration | Self::Color | Self::Size => self.is_written_at(moment),
            Self::Age | Self::Dt | Self::BirthPosition => moment != Moment::Birth,
            _ => true,
        }
    }

    /// The index of its field, and the offset of its first component in words.
    pub fn location(self) -> (u32, usize) {
        let (field, offset) = match self {
            Self::Position => (0, offset_of!(FormulaVariables, position)),
            Self::Age => (1, offset_of!(FormulaVariables, age)),
            Self::Velocity => (2, offset_of!(FormulaVariables, velocity)),
            Self::Lifetime => (3, offset_of!(FormulaVariables, lifetime)),
            Self::Acceleration => (4, offset_of!(FormulaVariables, acceleration)),
            Self::Dt => (5, offset_of!(FormulaVariables, dt)),
            Self::Color => (6, offset_of!(FormulaVariables, color)),
            Self::Size => (7, offset_of!(FormulaVariables, size)),
            Self::Time => (8, offset_of!(FormulaVariables, time)),
            Self::Id => (9, offset_of!(FormulaVariables, id)),
            Self::RandomKey => (10, offset_of!(FormulaVariables, random_key)),
            Self::Property(index) => (11, offset_of!(FormulaVariables, properties) + 16 * index),
            Self::BirthPosition => (12, offset_of!(FormulaVariables, birth_position)),
            Self::BirthNormal => (13, offset_of!(FormulaVariables, birth_normal)),
            Self::Attribute(first) => (14, offset_of!(FormulaVariables, custom) + 4 * first),
        };
        (field, offset / 4)
    }

    /// Whether its field is a vector.
    pub fn is_vector(self) -> bool {
        Self::NAMED.iter().any(|&(_, variable, components)| variable == self && components > 1)
    }
}
