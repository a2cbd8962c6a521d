//! Decodes an image file with the decoder for its signature, whatever its extension says.

use std::io::Cursor;

use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader};

use super::alpha::AlphaMode;
use super::texels::{Texels, Texture, check_size, cut_short};
use super::{dds, openexr, radiance, webp};

/// Run-length encoding, which is BMP's best compression, takes two bytes for up to 255 texels.
const MOST_BMP_TEXELS_A_BYTE: usize = 128;

impl Texture {
    pub fn decode(bytes: &[u8]) -> Result<Self, String> {
        match image::guess_format(bytes) {
            Ok(ImageFormat::Dds) => dds::decode(bytes),
            Ok(ImageFormat::OpenExr) => openexr::decode(bytes),
            _ if radiance::has_signature(bytes) => radiance::decode(bytes),
            Ok(format) => decode_srgb(bytes, format),
            // TGA is the one format without a signature.
            Err(_) => decode_srgb(bytes, ImageFormat::Tga),
        }
    }
}

fn decode_srgb(bytes: &[u8], format: ImageFormat) -> Result<Texture, String> {
    let unreadable = |error: ImageError| {
        format!("not a readable image ({error}); save it as PNG, JPEG, TGA, BMP, WebP, DDS, EXR or HDR")
    };
    let mut decoder = ImageReader::with_format(Cursor::new(bytes), format).into_decoder().map_err(unreadable)?;
    let (width, height) = decoder.dimensions();
    check_size([width, height])?;
    match format {
        ImageFormat::Bmp if (width * height) as usize / MOST_BMP_TEXELS_A_BYTE > bytes.len() => return Err(cut_short()),
        ImageFormat::WebP => webp::check_chunks(bytes, [width, height])?,
        _ => {}
    }
    let orientation = decoder.orientation();
    let mut image = DynamicImage::from_decoder(decoder).map_err(unreadable)?;
    if let Ok(orientation) = orientation {
        image.apply_orientation(orientation);
    }
    let size = [image.width(), image.height()];
    let texels = image.into_rgba8().as_chunks().0.to_vec();
    Ok(Texture::new(size, Texels::Srgb(texels), AlphaMode::Straight))
}
