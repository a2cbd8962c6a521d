//! The DDS formats that store each texel on its own.

use std::array;

use half::f16;
use rayon::prelude::*;

use crate::effect::assets::texture::texels::{Texels, cut_short, half_texel};

#[derive(Clone, Copy)]
pub enum Layout {
    /// An integer, with a mask for the bits of red, green, blue and alpha. A channel that is absent has a mask of zero.
    Masked { bytes: usize, masks: [u64; 4] },
    /// 16-bit floats.
    Halves { channels: usize },
    /// 32-bit floats.
    Floats { channels: usize },
    /// Three floats without a sign, in 32 bits.
    R11G11B10,
    /// Three mantissas of nine bits, and one exponent of five.
    SharedExponent,
}

impl Layout {
    pub fn bytes_per_texel(self) -> usize {
        match self {
            Self::Masked { bytes, .. } => bytes,
            Self::Halves { channels } => 2 * channels,
            Self::Floats { channels } => 4 * channels,
            Self::R11G11B10 | Self::SharedExponent => 4,
        }
    }

    /// `pitch` is the number of bytes from one row to the next.
    pub fn decode(self, data: &[u8], [width, height]: [u32; 2], pitch: usize) -> Result<Texels, String> {
        let rows = data.get(..pitch * height as usize).ok_or_else(cut_short)?.par_chunks(pitch);
        let texels = rows.flat_map_iter(|row| row.chunks(self.bytes_per_texel()).take(width as usize));
        Ok(match self {
            Self::Masked { masks, .. } => Texels::Srgb(texels.map(|texel| masked(integer(texel), masks)).collect()),
            Self::Halves { .. } => Texels::Linear(texels.map(|texel| floats(texel, half_from_bytes)).collect()),
            Self::Floats { .. } => Texels::Linear(texels.map(|texel| floats(texel, f32::from_le_bytes)).collect()),
            Self::R11G11B10 => Texels::Linear(texels.map(|texel| small_floats(integer(texel))).collect()),
            Self::SharedExponent => Texels::Linear(texels.map(|texel| shared_exponent(integer(texel))).collect()),
        })
    }
}

/// Little-endian, and of any length up to eight bytes.
fn integer(bytes: &[u8]) -> u64 {
    bytes.iter().rfold(0, |value, &byte| value << 8 | u64::from(byte))
}

fn half_from_bytes(bytes: [u8; 2]) -> f32 {
    f16::from_le_bytes(bytes).to_f32()
}

/// A texture with only alpha is white, so that it takes the particle's colour.
fn masked(texel: u64, masks: [u64; 4]) -> [u8; 4] {
    let absent_color = if masks[..3] == [0; 3] { u8::MAX } else { 0 };
    let absent = [absent_color, absent_color, absent_color, u8::MAX];
    array::from_fn(|i| match masks[i] {
        0 => absent[i],
        mask => ((texel & mask) as f64 / mask as f64 * 255.0).round() as u8,
    })
}

/// A single channel is grey.
fn floats<const BYTES: usize>(texel: &[u8], decode: fn([u8; BYTES]) -> f32) -> [f16; 4] {
    let channels = texel.as_chunks().0;
    let channel = |index: usize, absent| channels.get(index).map_or(absent, |&bytes| decode(bytes));
    let absent_color = if channels.len() == 1 { channel(0, 0.0) } else { 0.0 };
    half_texel([channel(0, 0.0), channel(1, absent_color), channel(2, absent_color), channel(3, 1.0)])
}

/// Each has a half float's five bits of exponent, so it becomes one when zeros are put after its mantissa.
fn small_floats(texel: u64) -> [f16; 4] {
    let channel = |first: u32, bits: u32| f16::from_bits(((texel >> first) as u16 % (1 << bits)) << (15 - bits));
    half_texel([channel(0, 11), channel(11, 11), channel(22, 10), f16::ONE].map(f16::to_f32))
}

/// The exponent has a bias of 15, and each mantissa is a fraction of 2^9.
fn shared_exponent(texel: u64) -> [f16; 4] {
    let scale = 2f32.powi((texel >> 27) as i32 - 15 - 9);
    let channel = |first: u32| (texel >> first & 0x1ff) as f32 * scale;
    half_texel([channel(0), channel(9), channel(18), 1.0])
}
