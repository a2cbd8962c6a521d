//! Cuts the cells of a sprite sheet into mip chains and outlines.

use std::array;

use glam::{UVec2, Vec4};
use half::f16;
use rayon::prelude::*;

use super::alpha::{Alpha, decode_half, decode_srgb};
use super::normal_map::NormalMap;
use super::strip::Strip;
use super::texels::{Texture, half_texel};
use crate::effect::format::linear_to_srgb;

/// How the GPU is given premultiplied linear light.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TexelFormat {
    /// RGBA8, with colour encoded as sRGB and linear alpha.
    Srgb8,
    /// RGBA in half floats, which keep light above 1.
    Float16,
}

impl TexelFormat {
    pub fn bytes_per_texel(self) -> u64 {
        match self {
            Self::Srgb8 => 4,
            Self::Float16 => 8,
        }
    }
}

/// A texture, as one sprite reads it.
#[derive(Clone, Copy)]
pub(crate) struct Sheet<'a> {
    pub texture: &'a Texture,
    /// Columns and rows.
    pub grid: [u32; 2],
    pub alpha: Alpha,
}

impl Sheet<'_> {
    /// The size of a cell, to the nearest pixel.
    pub fn cell_size(&self) -> [u32; 2] {
        self.cell(0).map(|strip| (strip.length.round() as u32).max(1))
    }

    /// One cell resampled to `size`, then each halving of it down to one pixel.
    ///
    /// Filtering after premultiplying keeps the colour of invisible texels out of the visible ones.
    pub fn cell_mips(&self, cell: u32, size: [u32; 2], format: TexelFormat) -> Vec<Vec<u8>> {
        let premultiplied = |x, y| self.texture.premultiplied(x, y, self.alpha);
        match format {
            TexelFormat::Srgb8 => mips::<[u8; 4]>(premultiplied, self.cell(cell), size),
            TexelFormat::Float16 => mips::<[f16; 4]>(premultiplied, self.cell(cell), size),
        }
    }

    /// The same for a normal map with this sheet's grid, as RGBA8 that is not sRGB.
    pub fn normal_mips(&self, map: NormalMap, cell: u32, size: [u32; 2]) -> Vec<Vec<u8>> {
        let cell = Sheet { texture: map.texture, ..*self }.cell(cell);
        mips::<Numbers>(|x, y| (map.normal(x, y) * 0.5 + 0.5).extend(1.0), cell, size)
    }

    /// The share of a sprite that its first `cells` cover, on average. With a `cutoff`, texels are opaque or absent.
    pub fn coverage(&self, cells: u32, cutoff: f32) -> f32 {
        const SAMPLES: u32 = 4096;
        // Multiples of these two irrational numbers spread evenly over a square, and line up with no pattern in it.
        let steps = glam::DVec2::new(0.754_877_666_246_692_7, 0.569_840_290_998_053_2);
        let sample = |index: u32| {
            let (strips, within) = (self.cell(index * cells / SAMPLES), (steps * f64::from(index)).fract());
            let [x, y] = [0, 1].map(|axis| {
                let pixels = &strips[axis].pixels;
                pixels.start + (within[axis] * pixels.len() as f64) as u32
            });
            let alpha = self.texture.premultiplied(x, y, self.alpha).w;
            if cutoff > 0.0 { f32::from(alpha >= cutoff) } else { alpha }
        };
        (0..SAMPLES).map(sample).sum::<f32>() / SAMPLES as f32
    }

    /// The octagon around the visible texels of a cell that spans -1 to 1 with Y up, or zeros if there are none.
    ///
    /// It is given as the greatest x, y, -x and -y, then the greatest x + y, -x + y, -x - y and x - y.
    pub fn outline(&self, cell: u32, cutoff: f32) -> [f32; 8] {
        let [columns, rows] = self.cell(cell);
        let corners = rows.pixels.clone().flat_map(|y| {
            // A premultiplied texel with colour and no alpha is visible, since it adds light.
            let is_visible = |&x: &u32| {
                let texel = self.texture.premultiplied(x, y, self.alpha);
                texel != Vec4::ZERO && texel.w >= cutoff
            };
            let ends = [columns.pixels.clone().find(is_visible), columns.pixels.clone().rfind(is_visible)];
            let heights = rows.edges(y);
            ends.into_iter().flatten().flat_map(|x| columns.edges(x)).flat_map(move |x| heights.map(|y| (x, -y)))
        });
        let reaches = corners.map(|(x, y)| [x, y, -x, -y, x + y, -x + y, -x - y, x - y]);
        reaches.reduce(|a, b| array::from_fn(|i| a[i].max(b[i]))).unwrap_or_default()
    }

    fn cell(&self, cell: u32) -> [Strip; 2] {
        let ([width, height], [columns, rows]) = (self.texture.size(), self.grid);
        [Strip::new(width, columns, cell % columns), Strip::new(height, rows, cell / columns)]
    }
}

impl Texture {
    /// The size and texels of the whole image, shrunk in proportion until no side exceeds `largest_side`. They are
    /// sRGB with straight alpha, in rows from the top. Light above 1 is clipped.
    pub fn srgb_texels(&self, largest_side: u32) -> (UVec2, Vec<[u8; 4]>) {
        let longest = UVec2::from(self.size()).max_element();
        let size = ((UVec2::from(self.size()) * largest_side.min(longest) + longest / 2) / longest).max(UVec2::ONE);
        let weighted = |x, y| Straight::weighted(self.straight(x, y));
        let texels: Vec<Straight> = resample(weighted, self.size().map(|side| Strip::new(side, 1, 0)), size.into());
        (size, bytemuck::cast_vec(texels))
    }
}

fn mips<T: Texel>(texel: impl Fn(u32, u32) -> Vec4 + Sync, cell: [Strip; 2], mut size: [u32; 2]) -> Vec<Vec<u8>> {
    let mut levels: Vec<Vec<T>> = vec![resample(texel, cell, size)];
    while size[0].max(size[1]) > 1 {
        let (above, half) = (&levels[levels.len() - 1], size.map(|side| (side / 2).max(1)));
        let texel = |x, y| above[(y * size[0] + x) as usize].decode();
        levels.push(resample(texel, size.map(|side| Strip::new(side, 1, 0)), half));
        size = half;
    }
    levels.into_iter().map(|level| bytemuck::cast_slice(&level).to_vec()).collect()
}

/// One texel, as the GPU is given it.
trait Texel: bytemuck::Pod + Send + Sync {
    fn encode(light: Vec4) -> Self;
    fn decode(self) -> Vec4;
}

impl Texel for [u8; 4] {
    fn encode(light: Vec4) -> Self {
        light.truncate().map(linear_to_srgb).extend(light.w).to_array().map(|channel| (channel * 255.0).round() as u8)
    }

    fn decode(self) -> Vec4 {
        decode_srgb(self)
    }
}

impl Texel for [f16; 4] {
    fn encode(light: Vec4) -> Self {
        half_texel(light.to_array())
    }

    fn decode(self) -> Vec4 {
        decode_half(self)
    }
}

/// Four bytes that stand for 0 to 1 evenly.
#[repr(transparent)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct Numbers([u8; 4]);

impl Texel for Numbers {
    fn encode(numbers: Vec4) -> Self {
        Self(numbers.to_array().map(|number| (number * 255.0).round() as u8))
    }

    fn decode(self) -> Vec4 {
        Vec4::from(self.0.map(f32::from)) / 255.0
    }
}

/// Far less alpha than a byte can hold.
const FAINTEST: f32 = 1e-6;

/// sRGB with straight alpha. It is filtered with its colour weighted by its alpha.
#[repr(transparent)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct Straight([u8; 4]);

impl Texel for Straight {
    fn encode(weighted: Vec4) -> Self {
        Self(Texel::encode((weighted.truncate() / (weighted.w + FAINTEST)).extend(weighted.w)))
    }

    fn decode(self) -> Vec4 {
        Self::weighted(decode_srgb(self.0))
    }
}

impl Straight {
    /// An invisible texel counts for a little, so that it keeps its colour where no visible one is near.
    fn weighted(texel: Vec4) -> Vec4 {
        (texel.truncate() * (texel.w + FAINTEST)).extend(texel.w)
    }
}

fn resample<T: Texel>(texel: impl Fn(u32, u32) -> Vec4 + Sync, [across, down]: [Strip; 2], size: [u32; 2]) -> Vec<T> {
    let columns = across.sources(size[0]);
    let pixel = |column: &[(u32, f32)], row: &[(u32, f32)]| {
        let along = |y| column.iter().map(|&(x, weight)| texel(x, y) * weight).sum::<Vec4>();
        T::encode(row.iter().map(|&(y, weight)| along(y) * weight).sum())
    };
    down.sources(size[1]).par_iter().flat_map_iter(|row| columns.iter().map(|column| pixel(column, row))).collect()
}
