//! The texture type that every decoder builds, with its limits.

use glam::Vec4;
use half::f16;

use super::alpha::{Alpha, AlphaMode, decode_half, decode_srgb};

pub const LONGEST_SIDE: u32 = 8192;

/// RGBA, row by row from the top left.
#[derive(Clone, Debug, PartialEq)]
pub enum Texels {
    Srgb(Vec<[u8; 4]>),
    /// Linear light, which may exceed 1.
    Linear(Vec<[f16; 4]>),
}

/// An image, with its colour and alpha as its file stores them.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Texture {
    size: [u32; 2],
    texels: Texels,
    alpha_mode: AlphaMode,
    has_transparency: bool,
}

impl Texture {
    pub const MOST_BYTES: u64 = 512 << 20;

    pub(super) fn new(size: [u32; 2], texels: Texels, alpha_mode: AlphaMode) -> Self {
        let has_transparency = match &texels {
            Texels::Srgb(texels) => texels.iter().any(|texel| texel[3] < u8::MAX),
            Texels::Linear(texels) => texels.iter().any(|texel| texel[3] < f16::ONE),
        };
        Self { size, texels, alpha_mode, has_transparency }
    }

    /// An image of sRGB texels with straight alpha, in rows from the top. Neither side may be zero.
    pub fn from_srgb(size: [u32; 2], texels: Vec<[u8; 4]>) -> Self {
        assert_eq!(texels.len(), size[0] as usize * size[1] as usize);
        Self::new(size, Texels::Srgb(texels), AlphaMode::Straight)
    }

    /// The same stored colours, with an alpha of 1.
    pub fn without_alpha(mut self) -> Self {
        match &mut self.texels {
            Texels::Srgb(texels) => texels.iter_mut().for_each(|texel| texel[3] = u8::MAX),
            Texels::Linear(texels) => texels.iter_mut().for_each(|texel| texel[3] = f16::ONE),
        }
        Self { has_transparency: false, ..self }
    }

    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// The mode that the file's format implies.
    pub fn alpha_mode(&self) -> AlphaMode {
        self.alpha_mode
    }

    /// Whether any texel of the file has an alpha below 1.
    pub fn has_transparency(&self) -> bool {
        self.has_transparency
    }

    /// Whether the file holds floating-point light, which eight bits a channel would clip.
    pub fn is_high_dynamic_range(&self) -> bool {
        matches!(self.texels, Texels::Linear(_))
    }

    /// One texel as numbers, such as a normal map holds. Bytes run from 0 to 1, and are not decoded as sRGB.
    pub(super) fn numbers(&self, x: u32, y: u32) -> Vec4 {
        let index = (y * self.size[0] + x) as usize;
        match &self.texels {
            Texels::Srgb(texels) => Vec4::from(texels[index].map(f32::from)) / 255.0,
            Texels::Linear(texels) => decode_half(texels[index]),
        }
    }

    /// One texel, as linear colour that is not multiplied by its alpha.
    pub(super) fn straight(&self, x: u32, y: u32) -> Vec4 {
        if self.alpha_mode == AlphaMode::Premultiplied {
            let texel = self.premultiplied(x, y, Alpha { mode: self.alpha_mode, from_brightness: false });
            return if texel.w > 0.0 { (texel.truncate() / texel.w).extend(texel.w) } else { texel };
        }
        let index = (y * self.size[0] + x) as usize;
        match &self.texels {
            Texels::Srgb(texels) => decode_srgb(texels[index]),
            Texels::Linear(texels) => decode_half(texels[index]),
        }
    }

    /// One texel, as premultiplied linear light.
    pub(super) fn premultiplied(&self, x: u32, y: u32, alpha: Alpha) -> Vec4 {
        let index = (y * self.size[0] + x) as usize;
        match &self.texels {
            Texels::Srgb(texels) => alpha.premultiply_srgb(texels[index]),
            Texels::Linear(texels) => alpha.premultiply_linear(texels[index]),
        }
    }
}

/// A floating-point texel, made safe to filter. Renderers leave negative values, infinities and NaNs in their files,
/// and one NaN would spread through every mip level.
pub fn half_texel([red, green, blue, alpha]: [f32; 4]) -> [f16; 4] {
    let within = |value: f32, most: f32| f16::from_f32(if value > 0.0 { value.min(most) } else { 0.0 });
    let brightest = f16::MAX.to_f32_const();
    [within(red, brightest), within(green, brightest), within(blue, brightest), within(alpha, 1.0)]
}

/// Decoders call this before they allocate anything of the size that a header claims.
pub fn check_size([width, height]: [u32; 2]) -> Result<(), String> {
    if width.min(height) == 0 || width.max(height) > LONGEST_SIDE {
        return Err(format!("the image is {width} x {height}; use sides from 1 to {LONGEST_SIDE} pixels"));
    }
    Ok(())
}

pub fn damaged(cause: impl std::fmt::Display) -> String {
    format!("the image is damaged ({cause}); export it again")
}

pub fn cut_short() -> String {
    damaged("it ends too soon")
}
