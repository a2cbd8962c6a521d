//! Block compression, which stores each 4 x 4 texels in 8 or 16 bytes.
//!
//! The `dds` crate's decoder gives wrong colours for a BC3 block whose endpoints are in rising order.

use std::array;

use half::f16;
use rayon::prelude::*;

use crate::effect::assets::texture::texels::{Texels, cut_short, half_texel};

const SIDE: usize = 4;

/// The texels of one block, row by row.
type Block<T> = [T; SIDE * SIDE];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sign {
    Unsigned,
    Signed,
}

#[derive(Clone, Copy)]
pub enum Compression {
    /// Colour, with one bit of alpha.
    Bc1,
    /// Colour, with four bits of alpha.
    Bc2,
    /// Colour, with interpolated alpha.
    Bc3,
    /// One channel, which is read as grey.
    Bc4(Sign),
    /// Red and green.
    Bc5(Sign),
    /// Half-float colour.
    Bc6h(Sign),
    /// Colour and alpha, in a mode chosen for each block.
    Bc7,
}

impl Compression {
    pub fn decode(self, data: &[u8], size: [u32; 2]) -> Result<Texels, String> {
        Ok(match self {
            Self::Bc1 => Texels::Srgb(assemble(data, size, |block: &[u8; 8]| rgba(bcdec_rs::bc1, block))?),
            Self::Bc2 => Texels::Srgb(assemble(data, size, |block: &[u8; 16]| rgba(bcdec_rs::bc2, block))?),
            Self::Bc3 => Texels::Srgb(assemble(data, size, |block: &[u8; 16]| rgba(bcdec_rs::bc3, block))?),
            Self::Bc4(sign) => Texels::Srgb(assemble(data, size, |block| grey(block, sign))?),
            Self::Bc5(sign) => Texels::Srgb(assemble(data, size, |block| red_and_green(block, sign))?),
            Self::Bc6h(sign) => Texels::Linear(assemble(data, size, |block| light(block, sign))?),
            Self::Bc7 => Texels::Srgb(assemble(data, size, |block: &[u8; 16]| rgba(bcdec_rs::bc7, block))?),
        })
    }
}

/// Decodes every block into its place. Those on the right and at the bottom may reach past the image.
fn assemble<const BYTES: usize, T: Copy + Default + Send>(
    data: &[u8],
    size: [u32; 2],
    decode: impl Fn(&[u8; BYTES]) -> Block<T> + Sync,
) -> Result<Vec<T>, String> {
    let [width, height] = size.map(|side| side as usize);
    let across = width.div_ceil(SIDE);
    let blocks = data.as_chunks().0.get(..across * height.div_ceil(SIDE)).ok_or_else(cut_short)?;
    let mut texels = vec![T::default(); width * height];
    texels.par_chunks_mut(width * SIDE).zip(blocks.par_chunks(across)).for_each(|(band, blocks)| {
        for (column, block) in blocks.iter().map(&decode).enumerate() {
            let left = column * SIDE;
            let inside = SIDE.min(width - left);
            for (row, decoded) in band.chunks_mut(width).zip(block.chunks(SIDE)) {
                row[left..left + inside].copy_from_slice(&decoded[..inside]);
            }
        }
    });
    Ok(texels)
}

fn rgba(decode: fn(&[u8], &mut [u8], usize), block: &[u8]) -> Block<[u8; 4]> {
    let mut texels = Block::<[u8; 4]>::default();
    decode(block, texels.as_flattened_mut(), SIDE * 4);
    texels
}

/// A signed channel spans -1 to 1, which is shown from black to white.
fn channel(block: &[u8], sign: Sign) -> Block<u8> {
    let mut values = Block::default();
    bcdec_rs::bc4(block, &mut values, SIDE, sign == Sign::Signed);
    match sign {
        Sign::Unsigned => values,
        Sign::Signed => values.map(|value| ((f32::from(value.cast_signed()) / 127.0 + 1.0) * 127.5).round() as u8),
    }
}

fn grey(block: &[u8; 8], sign: Sign) -> Block<[u8; 4]> {
    channel(block, sign).map(|grey| [grey, grey, grey, u8::MAX])
}

fn red_and_green(block: &[u8; 16], sign: Sign) -> Block<[u8; 4]> {
    let (red, green) = (channel(&block[..8], sign), channel(&block[8..], sign));
    array::from_fn(|i| [red[i], green[i], 0, u8::MAX])
}

fn light(block: &[u8; 16], sign: Sign) -> Block<[f16; 4]> {
    let mut texels = Block::<[f32; 3]>::default();
    bcdec_rs::bc6h_float(block, texels.as_flattened_mut(), SIDE * 3, sign == Sign::Signed);
    texels.map(|[red, green, blue]| half_texel([red, green, blue, 1.0]))
}
