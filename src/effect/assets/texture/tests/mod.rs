mod alpha;
mod damage;
mod dds;
mod files;
mod high_dynamic_range;
mod normal_maps;
mod sheets;

use std::io::Cursor;

use glam::Vec4;
use image::{DynamicImage, ImageFormat, Rgba, RgbaImage};

use super::alpha::{Alpha, AlphaMode};
use super::sheet::{Sheet, TexelFormat};
use super::texels::{Texels, Texture};

const RED: [u8; 4] = [255, 0, 0, 255];
const CLEAR: [u8; 4] = [0, 255, 0, 0];

const STRAIGHT: Alpha = Alpha { mode: AlphaMode::Straight, from_brightness: false };
const PREMULTIPLIED: Alpha = Alpha { mode: AlphaMode::Premultiplied, from_brightness: false };

fn image(width: u32, height: u32, texel: impl Fn(u32, u32) -> [u8; 4]) -> DynamicImage {
    RgbaImage::from_fn(width, height, |x, y| Rgba(texel(x, y))).into()
}

fn texture(width: u32, height: u32, texel: impl Fn(u32, u32) -> [u8; 4]) -> Texture {
    let texels = (0..width * height).map(|i| texel(i % width, i / width)).collect();
    Texture::new([width, height], Texels::Srgb(texels), AlphaMode::Straight)
}

fn encode(image: &DynamicImage, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image.write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

/// The texels of a floating-point file, row by row.
fn light_in(file: &[u8]) -> Vec<[f32; 4]> {
    let texture = Texture::decode(file).unwrap();
    assert!(texture.is_high_dynamic_range());
    let [width, height] = texture.size();
    (0..width * height).map(|i| texture.premultiplied(i % width, i / width, PREMULTIPLIED)).map(Vec4::into).collect()
}

#[track_caller]
fn assert_refused(file: &[u8], cause: &str) {
    let problem = Texture::decode(file).map(|texture| texture.size()).unwrap_err();
    assert!(problem.contains(cause) && problem.contains("; "), "{problem}");
}
