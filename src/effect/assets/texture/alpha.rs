//! From a texel as its file stores it to premultiplied linear light, which is what is filtered and blended.

use std::array;
use std::sync::LazyLock;

use glam::{Vec3, Vec4};
use half::f16;

use crate::effect::format::srgb_to_linear;

static LINEAR: LazyLock<[f32; 256]> = LazyLock::new(|| array::from_fn(|byte| srgb_to_linear(byte as f32 / 255.0)));

/// Whether stored colour has been multiplied by alpha.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum AlphaMode {
    Straight,
    Premultiplied,
}

/// How a sprite reads the alpha of its texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Alpha {
    pub mode: AlphaMode,
    pub from_brightness: bool,
}

impl Alpha {
    pub(super) fn premultiply_srgb(self, stored: [u8; 4]) -> Vec4 {
        let texel = decode_srgb(stored);
        let light = match self.mode {
            AlphaMode::Straight => texel.truncate() * texel.w,
            AlphaMode::Premultiplied => Vec3::from(array::from_fn(|i| premultiplied_channel(stored[i], stored[3]))),
        };
        self.with_coverage(light, texel.w)
    }

    pub(super) fn premultiply_linear(self, stored: [f16; 4]) -> Vec4 {
        let texel = decode_half(stored);
        let light = match self.mode {
            AlphaMode::Straight => texel.truncate() * texel.w,
            AlphaMode::Premultiplied => texel.truncate(),
        };
        self.with_coverage(light, texel.w)
    }

    /// Over black only `light` shows, so the choice of alpha cannot change that picture. The brightest channel is the
    /// least alpha that can carry the light, so it leaves no dark halo over other backgrounds.
    fn with_coverage(self, light: Vec3, stored_alpha: f32) -> Vec4 {
        light.extend(if self.from_brightness { light.max_element().min(1.0) } else { stored_alpha })
    }
}

/// Paint programs multiply the sRGB value by alpha, not the light that it stands for. So the multiplication is undone,
/// and done again in linear light. Whatever a channel has beyond its alpha covers nothing, and is added light.
fn premultiplied_channel(stored: u8, alpha: u8) -> f32 {
    let coverage = f32::from(alpha) / 255.0;
    match stored.checked_sub(alpha) {
        Some(added) => coverage + LINEAR[usize::from(added)],
        None => coverage * srgb_to_linear(f32::from(stored) / f32::from(alpha)),
    }
}

/// sRGB encodes only colour. Alpha is linear.
pub fn decode_srgb(rgba: [u8; 4]) -> Vec4 {
    Vec3::from(array::from_fn(|i| LINEAR[usize::from(rgba[i])])).extend(f32::from(rgba[3]) / 255.0)
}

pub fn decode_half(rgba: [f16; 4]) -> Vec4 {
    Vec4::from(rgba.map(f16::to_f32))
}
