//! Sprite sheets: decoding them, and cutting their cells into mip chains and outlines.

use std::array;
use std::io::Cursor;
use std::ops::Range;
use std::sync::LazyLock;

use glam::{Vec3, Vec4};
use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, RgbaImage};
use rayon::prelude::*;

use super::values::{linear_to_srgb, srgb_to_linear};

const LONGEST_SIDE: u32 = 8192;

static LINEAR: LazyLock<[f32; 256]> = LazyLock::new(|| array::from_fn(|byte| srgb_to_linear(byte as f32 / 255.0)));

/// An image in sRGB with straight alpha.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Texture(RgbaImage);

impl Texture {
    pub(super) const MOST_BYTES: u64 = 512 << 20;

    pub(super) fn decode(bytes: &[u8]) -> Result<Self, String> {
        let unreadable = |error: ImageError| format!("not a readable image ({error}); save it as PNG, JPEG or TGA");
        // TGA is the one format without a signature.
        let format = image::guess_format(bytes).unwrap_or(ImageFormat::Tga);
        let mut decoder = ImageReader::with_format(Cursor::new(bytes), format).into_decoder().map_err(unreadable)?;
        let (width, height) = decoder.dimensions();
        if width.min(height) == 0 || width.max(height) > LONGEST_SIDE {
            return Err(format!("the image is {width} x {height}; use sides from 1 to {LONGEST_SIDE} pixels"));
        }
        let orientation = decoder.orientation();
        let mut image = DynamicImage::from_decoder(decoder).map_err(unreadable)?;
        if let Ok(orientation) = orientation {
            image.apply_orientation(orientation);
        }
        Ok(Self(image.into_rgba8()))
    }

    /// The size of a cell, to the nearest pixel.
    pub fn cell_size(&self, grid: [u32; 2]) -> [u32; 2] {
        self.cell(grid, 0).map(|strip| (strip.length.round() as u32).max(1))
    }

    /// One cell resampled to `size`, then each halving of it down to one pixel.
    ///
    /// Pixels are RGBA8: premultiplied linear colour encoded as sRGB, and linear alpha. Filtering after
    /// premultiplying keeps the colour of invisible texels out of the visible ones.
    pub fn cell_mips(&self, grid: [u32; 2], cell: u32, mut size: [u32; 2]) -> Vec<Vec<u8>> {
        let premultiplied = |x, y| {
            let texel = linear(&self.0.get_pixel(x, y).0);
            (texel.truncate() * texel.w).extend(texel.w)
        };
        let mut levels = vec![resample(premultiplied, self.cell(grid, cell), size)];
        while size[0].max(size[1]) > 1 {
            let (above, half) = (&levels[levels.len() - 1], size.map(|side| (side / 2).max(1)));
            let texel = |x, y| linear(&above[(y * size[0] + x) as usize * 4..]);
            levels.push(resample(texel, size.map(|side| Strip::new(side, 1, 0)), half));
            size = half;
        }
        levels
    }

    /// The octagon around the visible texels of a cell that spans -1 to 1 with Y up, or zeros if there are none.
    ///
    /// It is given as the greatest x, y, -x and -y, then the greatest x + y, -x + y, -x - y and x - y.
    pub fn outline(&self, grid: [u32; 2], cell: u32, cutoff: f32) -> [f32; 8] {
        let [columns, rows] = self.cell(grid, cell);
        let corners = rows.pixels.clone().flat_map(|y| {
            let is_visible = |&x: &u32| self.0[(x, y)][3] > 0 && f32::from(self.0[(x, y)][3]) / 255.0 >= cutoff;
            let ends = [columns.pixels.clone().find(is_visible), columns.pixels.clone().rfind(is_visible)];
            let heights = rows.edges(y);
            ends.into_iter().flatten().flat_map(|x| columns.edges(x)).flat_map(move |x| heights.map(|y| (x, -y)))
        });
        let reaches = corners.map(|(x, y)| [x, y, -x, -y, x + y, -x + y, -x - y, x - y]);
        reaches.reduce(|a, b| array::from_fn(|i| a[i].max(b[i]))).unwrap_or_default()
    }

    fn cell(&self, [columns, rows]: [u32; 2], cell: u32) -> [Strip; 2] {
        [Strip::new(self.0.width(), columns, cell % columns), Strip::new(self.0.height(), rows, cell / columns)]
    }
}

/// The extent of a cell along one axis, in pixels.
struct Strip {
    start: f64,
    length: f64,
    /// The pixels wholly inside, or one if there are none. A pixel on the border may hold a neighbour's colour.
    pixels: Range<u32>,
}

impl Strip {
    fn new(side: u32, cells: u32, index: u32) -> Self {
        let length = f64::from(side) / f64::from(cells);
        let whole = (side * index).div_ceil(cells)..side * (index + 1) / cells;
        let middle = side * (2 * index + 1) / (2 * cells);
        Self {
            start: length * f64::from(index),
            length,
            pixels: if whole.is_empty() { middle..middle + 1 } else { whole },
        }
    }

    /// Both edges of a pixel, where the strip spans -1 to 1. The outermost pixels reach to its ends.
    fn edges(&self, pixel: u32) -> [f32; 2] {
        [pixel, pixel + 1].map(|edge| match edge {
            _ if edge == self.pixels.start => -1.0,
            _ if edge == self.pixels.end => 1.0,
            _ => ((f64::from(edge) - self.start) / self.length * 2.0 - 1.0) as f32,
        })
    }

    /// The pixels under each of `count` samples, with their weights. The filter is a box at least one pixel wide,
    /// which averages when shrinking and interpolates when enlarging.
    fn taps(&self, count: u32) -> Vec<Vec<(u32, f32)>> {
        let step = self.length / f64::from(count);
        let width = step.max(1.0);
        let sample = |i| {
            let from = self.start + (f64::from(i) + 0.5) * step - width / 2.0;
            let tap = |pixel: i32| {
                let covered = f64::from(pixel + 1).min(from + width) - f64::from(pixel).max(from);
                ((pixel.max(0) as u32).clamp(self.pixels.start, self.pixels.end - 1), (covered / width) as f32)
            };
            (from.floor() as i32..(from + width).ceil() as i32).map(tap).collect()
        };
        (0..count).map(sample).collect()
    }
}

fn linear(rgba: &[u8]) -> Vec4 {
    Vec3::from(array::from_fn(|i| LINEAR[usize::from(rgba[i])])).extend(f32::from(rgba[3]) / 255.0)
}

fn resample(texel: impl Fn(u32, u32) -> Vec4 + Sync, [across, down]: [Strip; 2], size: [u32; 2]) -> Vec<u8> {
    let columns = across.taps(size[0]);
    let pixel = |column: &[(u32, f32)], row: &[(u32, f32)]| {
        let along = |y| column.iter().map(|&(x, weight)| texel(x, y) * weight).sum::<Vec4>();
        let sum: Vec4 = row.iter().map(|&(y, weight)| along(y) * weight).sum();
        sum.truncate().map(linear_to_srgb).extend(sum.w).to_array().map(|channel| (channel * 255.0).round() as u8)
    };
    down.taps(size[1]).par_iter().flat_map_iter(|row| columns.iter().flat_map(|column| pixel(column, row))).collect()
}
