//! The DDS formats that store each texel on its own.

use std::array;

use bytemuck::Pod;
use dds::{ColorFormat, DecodeOptions, Format, ImageViewMut, PixelInfo, Size};
use rayon::prelude::*;

use crate::effect::assets::texture::texels::{Texels, cut_short, damaged, half_texel};

#[derive(Clone, Copy)]
pub enum Layout {
    /// An integer, with a mask for the bits of red, green, blue and alpha. A channel that is absent has a mask of zero.
    Masked { bytes: usize, masks: [u32; 4] },
    /// The `dds` crate decodes these to eight bits a channel.
    Integers(Format),
    /// The `dds` crate decodes these to floats.
    Floats(Format),
}

impl Layout {
    pub fn bytes_per_texel(self) -> usize {
        match self {
            Self::Masked { bytes, .. } => bytes,
            Self::Integers(format) | Self::Floats(format) => PixelInfo::from(format).bits_per_pixel() as usize / 8,
        }
    }

    /// `pitch` is the number of bytes from one row to the next.
    pub fn decode(self, data: &[u8], [width, height]: [u32; 2], pitch: usize) -> Result<Texels, String> {
        let rows = data.get(..pitch * height as usize).ok_or_else(cut_short)?.par_chunks(pitch);
        Ok(match self {
            Self::Masked { bytes, masks } => {
                let texels = rows.flat_map_iter(|row| row.chunks(bytes).take(width as usize));
                Texels::Srgb(texels.map(|texel| masked(texel, masks)).collect())
            }
            Self::Integers(format) => Texels::Srgb(decode_rows(rows, width, format, ColorFormat::RGBA_U8, |it| it)?),
            Self::Floats(format) => {
                Texels::Linear(decode_rows(rows, width, format, ColorFormat::RGBA_F32, half_texel)?)
            }
        })
    }
}

/// A single channel becomes grey. `D` is one texel of `color`.
fn decode_rows<'a, D: Pod, T: Pod + Send>(
    rows: impl IndexedParallelIterator<Item = &'a [u8]>,
    width: u32,
    format: Format,
    color: ColorFormat,
    convert: impl Fn(D) -> T + Sync,
) -> Result<Vec<T>, String> {
    let mut texels = vec![T::zeroed(); rows.len() * width as usize];
    rows.zip(texels.par_chunks_mut(width as usize)).try_for_each(|(mut row, texels)| {
        let mut decoded = vec![D::zeroed(); texels.len()];
        let view = ImageViewMut::new(bytemuck::cast_slice_mut(&mut decoded), Size::new(width, 1), color);
        dds::decode(&mut row, view.expect("`D` fits `color`"), format, &DecodeOptions::default()).map_err(damaged)?;
        texels.iter_mut().zip(decoded).for_each(|(texel, decoded)| *texel = convert(decoded));
        Ok::<_, String>(())
    })?;
    Ok(texels)
}

/// A texture with only alpha is white, so that it takes the particle's colour.
fn masked(little_endian: &[u8], masks: [u32; 4]) -> [u8; 4] {
    let texel = little_endian.iter().rfold(0, |value, &byte| value << 8 | u32::from(byte));
    let absent_color = if masks[..3] == [0; 3] { u8::MAX } else { 0 };
    let absent = [absent_color, absent_color, absent_color, u8::MAX];
    array::from_fn(|i| match masks[i] {
        0 => absent[i],
        mask => (f64::from(texel & mask) / f64::from(mask) * 255.0).round() as u8,
    })
}
