//! Pictures as PNG, APNG and GIF. Frames are encoded as they arrive, so a long animation needs no more memory.

use std::io::Write;

use anyhow::{Context, Result};
use image::codecs::gif::{GifEncoder, Repeat};
use image::{Delay, Frame, RgbaImage};
use lutin::Picture;

use crate::output::Output;

/// Browsers play a delay under two hundredths of a second as ten.
pub const GIF_MAX_FPS: f64 = 50.0;

/// Writes one picture as a PNG file.
pub fn save(picture: Picture, output: &Output) -> Result<()> {
    output.write(|out| png(out, picture.size, 1, 1.0, std::iter::once(Ok(picture))))
}

/// A plain PNG for one frame, and a looping APNG for several.
pub fn png(
    out: &mut dyn Write,
    [width, height]: [u32; 2],
    count: u32,
    fps: f64,
    frames: impl Iterator<Item = Result<Picture>>,
) -> Result<()> {
    let mut encoder = png::Encoder::new(out, width, height);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    if count > 1 {
        encoder.set_animated(count, 0)?;
        encoder.set_frame_delay(100, (fps * 100.0).round() as u16)?;
    }
    let mut writer = encoder.write_header()?;
    for picture in frames {
        writer.write_image_data(&picture?.rgba)?;
    }
    Ok(writer.finish()?)
}

pub fn gif(out: &mut dyn Write, fps: f64, frames: impl Iterator<Item = Result<Picture>>) -> Result<()> {
    let mut encoder = GifEncoder::new_with_speed(out, 10);
    encoder.set_repeat(Repeat::Infinite)?;
    // GIF counts in hundredths of a second. Rounding each start, not each delay, keeps the total right.
    let start_ms = |index: u32| (f64::from(index) * 100.0 / fps).round() as u32 * 10;
    for (index, picture) in (0..).zip(frames) {
        let Picture { size: [width, height], rgba, .. } = picture?;
        let mut image = RgbaImage::from_raw(width, height, rgba).context("the picture is incomplete")?;
        // GIF has one bit of alpha. Faint haze is dropped, and the rest is made solid as it would look over black.
        for pixel in image.pixels_mut() {
            let [red, green, blue, alpha] = pixel.0;
            let over_black = |channel: u8| (f32::from(channel) * f32::from(alpha) / 255.0).round() as u8;
            pixel.0 = if alpha < 128 { [0; 4] } else { [over_black(red), over_black(green), over_black(blue), 255] };
        }
        let delay = Delay::from_numer_denom_ms(start_ms(index + 1) - start_ms(index), 1);
        encoder.encode_frame(Frame::from_parts(image, 0, 0, delay))?;
    }
    Ok(())
}
