//! Compares the peer's picture with Lutin's. The two draw different random particles, so only their light can agree.

use bevy::prelude::*;
use image::RgbImage;

/// Large enough to hold thousands of particles.
const BLOCK: u32 = 160;

/// The light in each block of the picture.
fn blocks(picture: &RgbImage) -> Vec<Vec3> {
    let across = picture.width().div_ceil(BLOCK);
    let mut sums = vec![Vec3::ZERO; (across * picture.height().div_ceil(BLOCK)) as usize];
    for (x, y, pixel) in picture.enumerate_pixels() {
        let [red, green, blue] = pixel.0;
        sums[(y / BLOCK * across + x / BLOCK) as usize] += Color::srgb_u8(red, green, blue).to_linear().to_vec3();
    }
    sums
}

/// The light that differs, block by block, as a share of all the light in `ours`.
pub fn difference(ours: &RgbImage, theirs: &RgbImage) -> Result<f32> {
    if ours.dimensions() != theirs.dimensions() {
        return Err("the two pictures differ in size".into());
    }
    let (ours, theirs) = (blocks(ours), blocks(theirs));
    let differing: f32 = ours.iter().zip(&theirs).map(|(a, b)| (*a - *b).abs().element_sum()).sum();
    Ok(differing / ours.iter().map(|light| light.element_sum()).sum::<f32>().max(f32::MIN_POSITIVE))
}
