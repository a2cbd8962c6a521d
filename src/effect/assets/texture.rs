//! Sprite sheets: decoding them, and cutting their cells into mip chains and outlines.

use std::array;
use std::io::Cursor;
use std::ops::Range;
use std::sync::LazyLock;

use glam::{Vec3, Vec4};
use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, RgbaImage};
use rayon::prelude::*;

use crate::effect::format::{linear_to_srgb, srgb_to_linear};

const LONGEST_SIDE: u32 = 8192;

static LINEAR: LazyLock<[f32; 256]> = LazyLock::new(|| array::from_fn(|byte| srgb_to_linear(byte as f32 / 255.0)));

/// An image in sRGB with straight alpha.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Texture(RgbaImage);

impl Texture {
    pub const MOST_BYTES: u64 = 512 << 20;

    pub fn decode(bytes: &[u8]) -> Result<Self, String> {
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
    fn sources(&self, count: u32) -> Vec<Vec<(u32, f32)>> {
        let step = self.length / f64::from(count);
        let width = step.max(1.0);
        let sample = |i| {
            let from = self.start + (f64::from(i) + 0.5) * step - width / 2.0;
            let source = |pixel: i32| {
                let covered = f64::from(pixel + 1).min(from + width) - f64::from(pixel).max(from);
                ((pixel.max(0) as u32).clamp(self.pixels.start, self.pixels.end - 1), (covered / width) as f32)
            };
            (from.floor() as i32..(from + width).ceil() as i32).map(source).collect()
        };
        (0..count).map(sample).collect()
    }
}

fn linear(rgba: &[u8]) -> Vec4 {
    Vec3::from(array::from_fn(|i| LINEAR[usize::from(rgba[i])])).extend(f32::from(rgba[3]) / 255.0)
}

fn resample(texel: impl Fn(u32, u32) -> Vec4 + Sync, [across, down]: [Strip; 2], size: [u32; 2]) -> Vec<u8> {
    let columns = across.sources(size[0]);
    let pixel = |column: &[(u32, f32)], row: &[(u32, f32)]| {
        let along = |y| column.iter().map(|&(x, weight)| texel(x, y) * weight).sum::<Vec4>();
        let sum: Vec4 = row.iter().map(|&(y, weight)| along(y) * weight).sum();
        sum.truncate().map(linear_to_srgb).extend(sum.w).to_array().map(|channel| (channel * 255.0).round() as u8)
    };
    down.sources(size[1]).par_iter().flat_map_iter(|row| columns.iter().flat_map(|column| pixel(column, row))).collect()
}

#[cfg(test)]
mod tests {
    use image::{ColorType, Rgba};
    use proptest::prelude::*;
    use proptest::sample::{Index, select};
    use proptest::test_runner::RngSeed;

    use super::*;

    const RED: [u8; 4] = [255, 0, 0, 255];
    const CLEAR: [u8; 4] = [0, 255, 0, 0];

    fn texture(width: u32, height: u32, texel: impl Fn(u32, u32) -> [u8; 4]) -> Texture {
        Texture(RgbaImage::from_fn(width, height, |x, y| Rgba(texel(x, y))))
    }

    fn encode(image: &DynamicImage, format: ImageFormat) -> Vec<u8> {
        let mut bytes = Cursor::new(Vec::new());
        image.write_to(&mut bytes, format).unwrap();
        bytes.into_inner()
    }

    #[test]
    fn every_format_and_depth_decodes() {
        let grey = DynamicImage::from(texture(3, 2, |_, _| [90, 90, 90, 51]).0);
        let pngs: [DynamicImage; 8] = [
            grey.to_luma8().into(),
            grey.to_luma16().into(),
            grey.to_luma_alpha8().into(),
            grey.to_luma_alpha16().into(),
            grey.to_rgb8().into(),
            grey.to_rgb16().into(),
            grey.to_rgba8().into(),
            grey.to_rgba16().into(),
        ];
        let others = [(grey.to_rgb8().into(), ImageFormat::Jpeg), (grey, ImageFormat::Tga)];
        for (image, format) in pngs.map(|image| (image, ImageFormat::Png)).into_iter().chain(others) {
            let alpha = if image.color().has_alpha() { 51 } else { 255 };
            let expected = texture(3, 2, |_, _| [90, 90, 90, alpha]);
            assert_eq!(Texture::decode(&encode(&image, format)), Ok(expected), "{format:?} {:?}", image.color());
        }
    }

    #[test]
    fn the_longest_side_is_limited() {
        let decode = |width| Texture::decode(&encode(&DynamicImage::new(width, 1, ColorType::L8), ImageFormat::Png));
        assert_eq!(decode(8192).unwrap().cell_size([3, 4]), [2731, 1]);
        assert_eq!(decode(8193).unwrap_err(), "the image is 8193 x 1; use sides from 1 to 8192 pixels");
    }

    #[test]
    fn invisible_texels_leave_no_fringe() {
        let mips = texture(2, 1, |x, _| [RED, CLEAR][x as usize]).cell_mips([1, 1], 0, [2, 1]);
        // Half of linear red is 188 in sRGB: still pure red once divided by alpha.
        assert_eq!(mips, [vec![255, 0, 0, 255, 0, 0, 0, 0], vec![188, 0, 0, 128]]);
    }

    #[test]
    fn cells_of_fractional_size_do_not_bleed() {
        // Cells are 3 1/3 pixels wide, so the middle one shares pixels 3 and 6 with its neighbours.
        let sheet = texture(10, 10, |x, y| if (4..6).contains(&x) && (4..6).contains(&y) { RED } else { [255; 4] });
        for (size, pixels) in [([3, 3], vec![9, 1]), ([10, 4], vec![40, 10, 2, 1])] {
            assert_eq!(sheet.cell_mips([3, 3], 4, size), Vec::from_iter(pixels.into_iter().map(|n| RED.repeat(n))));
        }
    }

    #[test]
    fn enlarging_interpolates() {
        let mips = texture(2, 1, |x, _| [CLEAR, RED][x as usize]).cell_mips([1, 1], 0, [4, 1]);
        assert_eq!(Vec::from_iter(mips[0].chunks(4).map(|pixel| pixel[3])), [0, 64, 191, 255]);
    }

    #[test]
    fn outlines_hug_the_visible_texels() {
        let sheet = texture(8, 4, |x, y| match (x, y) {
            (6, 0) => RED,
            (4, 2) => [255, 0, 0, 20],
            _ => CLEAR,
        });
        assert_eq!(sheet.outline([2, 1], 0, 0.0), [0.0; 8]);
        assert_eq!(sheet.outline([2, 1], 1, 0.5), [0.5, 1.0, 0.0, -0.5, 1.5, 1.0, -0.5, 0.0]);
        assert_eq!(sheet.outline([2, 1], 1, 0.0), [0.5, 1.0, 1.0, 0.5, 1.5, 1.0, 1.5, 0.0]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn a_damaged_image_is_refused_or_usable(
            format in select(&[ImageFormat::Png, ImageFormat::Jpeg, ImageFormat::Tga]),
            damage in prop::collection::vec(any::<(Index, u8)>(), 1..4),
            columns in 1..16u32,
        ) {
            let image = DynamicImage::from(texture(9, 7, |x, y| [x as u8 * 28, y as u8 * 36, 0, 255]).0);
            let mut bytes = encode(&image.to_rgb8().into(), format);
            damage.into_iter().for_each(|(at, byte)| *at.get_mut(&mut bytes) = byte);
            match Texture::decode(&bytes) {
                Ok(texture) => prop_assert_eq!(texture.cell_mips([columns, 2], columns, [4, 4]).len(), 3),
                Err(problem) => prop_assert!(problem.contains("; "), "{problem}"),
            }
        }
    }
}
