//! A colour in an effect, which is written as hexadecimal sRGB or as a list of linear channels.

use egui::ecolor::{gamma_u8_from_linear_f32, linear_f32_from_gamma_u8};
use glam::{Vec3, Vec4};
use lutin::Value;

/// Linear, with straight alpha. A channel above 1 is brighter than white.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Color(pub Vec4);

impl Color {
    /// White, if the value is no colour.
    pub fn read(value: &Value) -> Self {
        let channels: Vec<f32> = match value.as_str() {
            Some(text) => {
                let digits: Vec<_> = text.chars().filter_map(|digit| digit.to_digit(16)).collect();
                let width = if digits.len() > 4 { 2 } else { 1 };
                let bytes = digits.chunks_exact(width).map(|digits| (digits[0] * 16 + digits[width - 1]) as u8);
                let linear = |(i, byte)| if i < 3 { linear_f32_from_gamma_u8(byte) } else { f32::from(byte) / 255.0 };
                bytes.enumerate().map(linear).collect()
            }
            None => value.as_numbers().unwrap_or_default().into_iter().map(|number| number as f32).collect(),
        };
        Self(Vec4::from_array(std::array::from_fn(|index| channels.get(index).copied().unwrap_or(1.0))))
    }

    /// Written in the way that `old` is, unless it is too bright for hexadecimal digits.
    pub fn written_like(self, old: &Value) -> Value {
        let had_alpha = old.as_numbers().is_some_and(|channels| channels.len() == 4);
        let count = if had_alpha || self.0.w < 1.0 { 4 } else { 3 };
        if old.as_str().is_some() && self.brightness() <= 1.0 {
            let [red, green, blue] = self.0.truncate().to_array().map(gamma_u8_from_linear_f32);
            let bytes = [red, green, blue, (self.0.w * 255.0).round() as u8];
            return bytes[..count].iter().fold(String::from("#"), |text, byte| text + &format!("{byte:02x}")).into();
        }
        let rounded = self.0.to_array().map(|channel| (f64::from(channel) * 1e4).round() / 1e4);
        rounded[..count].to_vec().into()
    }

    /// How many times brighter it is than its [`shade`](Self::shade).
    pub fn brightness(self) -> f32 {
        self.0.truncate().max_element().max(1.0)
    }

    /// The colour, dimmed until a screen can show it.
    pub fn shade(self) -> Vec3 {
        self.0.truncate() / self.brightness()
    }
}

impl From<Color> for egui::Color32 {
    fn from(color: Color) -> Self {
        let [red, green, blue] = color.shade().to_array().map(gamma_u8_from_linear_f32);
        Self::from_rgba_unmultiplied(red, green, blue, (color.0.w * 255.0).round() as u8)
    }
}
