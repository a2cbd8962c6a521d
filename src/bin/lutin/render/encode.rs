//! Pictures as PNG, APNG, GIF and EXR. Frames are encoded as they arrive, so a long animation needs no more memory.

use std::io::{Cursor, Write};

use anyhow::{Context, Result};
use exr::prelude::{Encoding, Image, SpecificChannels, Vec2, WritableImage};
use half::f16;
use image::codecs::gif::{GifEncoder, Repeat};
use image::{Delay, Frame, RgbaImage};
use lutin::Picture;

use crate::{args::Alpha, output::Output};

/// Browsers play a delay under two hundredths of a second as ten.
pub const GIF_MAX_FPS: f64 = 50.0;

/// Writes one picture as a PNG file.
pub fn save(picture: Picture, output: &Output) -> Result<()> {
    output.write(|out| png(out, picture.size, None, 1, 1.0, std::iter::once(Ok(picture.rgba))))
}

/// A plain PNG for one frame, and a looping APNG for several.
pub fn png(
    out: &mut dyn Write,
    [width, height]: [u32; 2],
    alpha: Option<Alpha>,
    count: u32,
    fps: f64,
    frames: impl Iterator<Item = Result<Vec<u8>>>,
) -> Result<()> {
    let mut encoder = png::Encoder::new(out, width, height);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    if alpha == Some(Alpha::Premultiplied) {
        // Lutin looks for these words when it loads a texture.
        encoder.add_text_chunk("Alpha".into(), "premultiplied in linear light".into())?;
    }
    if count > 1 {
        encoder.set_animated(count, 0)?;
        encoder.set_frame_delay(100, (fps * 100.0).round() as u16)?;
    }
    let mut writer = encoder.write_header()?;
    for rgba in frames {
        writer.write_image_data(&rgba?)?;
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

pub fn exr(out: &mut dyn Write, size: [u32; 2], pixels: &[[f16; 4]]) -> Result<()> {
    let [width, height] = size.map(|side| side as usize);
    let channels = SpecificChannels::rgba(|Vec2(x, y)| <(_, _, _, _)>::from(pixels[y * width + x]));
    // The encoder goes back to fill in a table, which a pipe would not allow.
    let mut file = Cursor::new(Vec::new());
    Image::from_encoded_channels((width, height), Encoding::SMALL_LOSSLESS, channels)
        .write()
        .to_unbuffered(&mut file)?;
    Ok(out.write_all(file.get_ref())?)
}
