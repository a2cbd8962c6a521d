//! Named values that formulas read, and that can stand for some of an emitter's keys.

use std::ops::RangeInclusive;

use glam::{Vec4, Vec4Swizzles};
use schemars::JsonSchema;
use serde::Deserialize;

use super::quantities::{Color, LARGEST};
use crate::effect::value::Value;

#[derive(Clone, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(try_from = "PropertyForm")]
#[schemars(title = "a number, a list of two to four, or a colour such as \"#ff8800\"")]
pub(crate) struct Property {
    /// As kernels get it: a number fills all four components, and a list is followed by ones.
    #[schemars(skip)]
    pub value: Vec4,
    pub components: usize,
    /// What each component may be, given the keys that it stands for.
    pub bounds: RangeInclusive<f64>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(untagged)]
enum PropertyForm {
    Number(f32),
    List(#[schemars(length(min = 2, max = 4))] Vec<f32>),
    Hex(#[schemars(extend("format" = "color"))] String),
}

impl TryFrom<PropertyForm> for Property {
    type Error = String;

    fn try_from(form: PropertyForm) -> Result<Self, String> {
        let numbers = match form {
            PropertyForm::Number(number) => vec![number],
            PropertyForm::List(numbers) => numbers,
            PropertyForm::Hex(text) => Color::from_hex(&text)?.0.to_array().into(),
        };
        Ok(Self { value: padded(&numbers), components: numbers.len(), bounds: -LARGEST..=LARGEST })
    }
}

fn padded(numbers: &[f32]) -> Vec4 {
    match *numbers {
        [number] => Vec4::splat(number),
        _ => Vec4::from_array(std::array::from_fn(|index| numbers.get(index).copied().unwrap_or(1.0))),
    }
}

impl Property {
    /// Another value for it, from a program. A colour may have an alpha or not, whichever way the file writes it.
    pub fn accept(&self, value: &Value) -> Result<Vec4, String> {
        let numbers: Vec<f32> = match value.as_str() {
            Some(text) if self.components == 3 => Color::from_hex(text)?.0.xyz().to_array().into(),
            Some(text) if self.components == 4 => Color::from_hex(text)?.0.to_array().into(),
            _ => value.as_numbers().unwrap_or_default().into_iter().map(|number| number as f32).collect(),
        };
        let (least, most) = (self.bounds.start(), self.bounds.end());
        if numbers.len() != self.components && (numbers.len(), self.components) != (3, 4) {
            let wanted =
                if self.components == 1 { "one number".into() } else { format!("{} numbers", self.components) };
            Err(format!("{value} does not fit; give {wanted}"))
        } else if !numbers.iter().all(|&number| self.bounds.contains(&number.into())) {
            Err(format!("{value} is out of range; use numbers from {least} to {most}"))
        } else {
            Ok(padded(&numbers))
        }
    }

    /// One of its values, as a program reads it.
    pub fn as_value(&self, value: Vec4) -> Value {
        if self.components == 1 { value.x.into() } else { value.to_array()[..self.components].to_vec().into() }
    }
}

/// A key of an emitter that a property can stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PropertyRole {
    Rate,
    Speed,
    Size,
    Color,
}

impl PropertyRole {
    pub const ALL: [Self; 4] = [Self::Rate, Self::Speed, Self::Size, Self::Color];

    pub fn key(self) -> &'static str {
        ["rate", "velocity.speed", "size", "color"][self as usize]
    }

    pub fn bounds(self) -> RangeInclusive<f64> {
        [0.0..=LARGEST, -LARGEST..=LARGEST, 0.0..=1e4, 0.0..=100.0][self as usize].clone()
    }
}

/// For each role, the index of the property that an emitter has named for it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct BoundProperties(pub [Option<usize>; 4]);

impl BoundProperties {
    pub fn get(&self, role: PropertyRole) -> Option<usize> {
        self.0[role as usize]
    }
}
