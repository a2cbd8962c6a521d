//! The kinds of value that keys take: ranges, colours, curves, clocks and vectors.

use glam::{EulerRot, Quat, Vec3, Vec4};
use schemars::JsonSchema;
use serde::{Deserialize, Deserializer};

/// The upper limit of every number in an effect except counts. It keeps products of a few of them finite.
pub(crate) const LARGEST: f64 = 1e6;
/// The lower limit of every number that is used as a divisor.
pub const SMALLEST: f64 = 1e-4;

/// A number that each particle draws evenly from a range.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(from = "SpanForm")]
#[schemars(title = "a number or [min, max]", extend("format" = "range"))]
pub(crate) struct Span {
    pub min: f32,
    pub max: f32,
}

impl Span {
    pub fn mean(self) -> f32 {
        self.min.midpoint(self.max)
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(untagged)]
enum SpanForm {
    Fixed(f32),
    Range([f32; 2]),
}

impl From<SpanForm> for Span {
    fn from(form: SpanForm) -> Self {
        match form {
            SpanForm::Fixed(value) => Self { min: value, max: value },
            SpanForm::Range([min, max]) => Self { min, max },
        }
    }
}

#[derive(Deserialize, JsonSchema)]
#[schemars(inline)]
struct Fraction(#[schemars(range(min = 0, max = 1))] f32);

/// A colour with straight alpha. Hexadecimal digits are sRGB; numbers are linear, as is the loaded value.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(try_from = "ColorForm")]
#[schemars(title = "a colour, \"#rrggbb\" or [r, g, b]", extend("format" = "color", "minimum" = 0, "maximum" = 100))]
pub(crate) struct Color(#[schemars(with = "[f32; 4]")] pub Vec4);

impl Color {
    /// Reads `#rgb`, `#rgba`, `#rrggbb` or `#rrggbbaa`.
    pub fn from_hex(text: &str) -> Result<Self, String> {
        let digits = text.trim().strip_prefix('#').and_then(|hex| hex.chars().map(|c| c.to_digit(16)).collect());
        let digits: Vec<u32> = digits.unwrap_or_default();
        let width = match digits.len() {
            3 | 4 => 1,
            6 | 8 => 2,
            _ => return Err(format!("{text:?} is not a colour; write \"#rgb\", \"#rrggbb\" or \"#rrggbbaa\"")),
        };
        let mut rgba = [1.0; 4];
        for (channel, digits) in rgba.iter_mut().zip(digits.chunks(width)) {
            *channel = (digits[0] * 16 + digits[width - 1]) as f32 / 255.0;
        }
        Ok(Self(Vec3::from_slice(&rgba).map(srgb_to_linear).extend(rgba[3])))
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(untagged)]
enum ColorForm {
    Hex(String),
    Rgb([f32; 3]),
    Rgba(f32, f32, f32, Fraction),
}

impl TryFrom<ColorForm> for Color {
    type Error = String;

    fn try_from(form: ColorForm) -> Result<Self, String> {
        match form {
            ColorForm::Hex(text) => Self::from_hex(&text),
            ColorForm::Rgb(rgb) => Ok(Self(Vec3::from(rgb).extend(1.0))),
            ColorForm::Rgba(r, g, b, Fraction(a)) => Ok(Self(Vec4::new(r, g, b, a))),
        }
    }
}

pub fn srgb_to_linear(value: f32) -> f32 {
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

pub fn linear_to_srgb(value: f32) -> f32 {
    if value <= 0.003_130_8 { value * 12.92 } else { 1.055 * value.powf(1.0 / 2.4) - 0.055 }
}

/// Values at ascending times from 0 to 1, joined by straight lines.
#[derive(Clone, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(from = "CurveForm<T>")]
#[schemars(rename = "Curve_of_{T}", title = "[value, ...] or [[time, value], ...]", extend("format" = "curve"))]
pub(crate) struct Curve<T>(pub Vec<(f32, T)>);

#[derive(Deserialize, JsonSchema)]
#[serde(untagged)]
enum CurveForm<T> {
    Even(#[schemars(length(min = 1, max = 16))] Vec<T>),
    Timed(#[schemars(length(min = 1, max = 16))] Vec<(Fraction, T)>),
}

impl Curve<f32> {
    /// The area under it from 0 to `end`. It is level before its first key and after its last.
    pub fn area_to(&self, end: f64) -> f64 {
        let keys = self.0.iter().map(|&(time, value)| (f64::from(time), f64::from(value)));
        let (mut area, mut start, mut height) = (0.0, 0.0, self.0.first().map_or(0.0, |&(_, value)| value.into()));
        for (time, value) in keys {
            if end < time {
                let at_end = height + (value - height) * (end - start) / (time - start);
                return area + (end - start) * (height + at_end) / 2.0;
            }
            (area, start, height) = (area + (time - start) * (height + value) / 2.0, time, value);
        }
        area + (end - start) * height
    }
}

impl<T> From<CurveForm<T>> for Curve<T> {
    fn from(form: CurveForm<T>) -> Self {
        Self(match form {
            CurveForm::Even(values) => {
                let gaps = (values.len().max(2) - 1) as f32;
                values.into_iter().enumerate().map(|(i, value)| (i as f32 / gaps, value)).collect()
            }
            CurveForm::Timed(keys) => keys.into_iter().map(|(Fraction(time), value)| (time, value)).collect(),
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Clock {
    /// Seconds since birth.
    Age,
    /// Seconds of life left.
    Remaining,
}

// `Xyz` stands in for `Vec3`, which has no schema, through `#[serde(with)]`.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
#[schemars(title = "[x, y, z]")]
pub struct Xyz(pub [f32; 3]);

impl Xyz {
    pub fn deserialize<'de, D: Deserializer<'de>>(input: D) -> Result<Vec3, D::Error> {
        Deserialize::deserialize(input).map(|Self(xyz)| xyz.into())
    }

    pub fn deserialize_list<'de, D: Deserializer<'de>>(input: D) -> Result<Vec<Vec3>, D::Error> {
        Ok(Vec::deserialize(input)?.into_iter().map(|Self(xyz)| xyz.into()).collect())
    }
}

/// The rotation by `degrees` about X, then Y, then Z, all axes of the world.
pub(crate) fn rotation_quat(degrees: Vec3) -> Quat {
    let radians = degrees.map(f32::to_radians);
    Quat::from_euler(EulerRot::ZYX, radians.z, radians.y, radians.x)
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn hexadecimal_colours_are_srgb_with_linear_alpha() {
        let Color(color) = Color::from_hex("#FF800080").unwrap();
        assert!(color.abs_diff_eq(Vec4::new(1.0, 0.215_860_5, 0.0, 128.0 / 255.0), 1e-6), "{color}");
        assert_eq!(Color::from_hex("#f80"), Color::from_hex("#ff8800ff"));
    }

    #[test]
    fn curves_without_times_are_evenly_spaced() {
        let keys = |curve| Curve::<f32>::deserialize(curve).unwrap().0;
        assert_eq!(keys(json!([4, 5, 6])), [(0.0, 4.0), (0.5, 5.0), (1.0, 6.0)]);
        assert_eq!(keys(json!([4])), [(0.0, 4.0)]);
        assert_eq!(keys(json!([[0.25, 4], [0.75, 5]])), [(0.25, 4.0), (0.75, 5.0)]);
    }

    #[test]
    fn rotations_go_about_x_then_y_then_z() {
        // Y goes to Z, then to X, then back to Y.
        assert!((rotation_quat(Vec3::new(90.0, 90.0, 0.0)) * Vec3::Y).abs_diff_eq(Vec3::X, 1e-6));
        assert!((rotation_quat(Vec3::splat(90.0)) * Vec3::Y).abs_diff_eq(Vec3::Y, 1e-6));
    }
}
