//! Decodes an image file with the decoder for its signature, whatever its extension says.

use std::io::Cursor;

use half::f16;
use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader};

use super::alpha::{self, AlphaMode};
use super::texels::{Texels, Texture, check_size, cut_short};

/// Run-length encoding, which is BMP's best compression, takes two bytes for up to 255 texels.
const MOST_BMP_TEXELS_A_BYTE: usize = 128;

const REMEDY: &str = "save it as PNG, JPEG, TGA, BMP, WebP, DDS, EXR or HDR";

/// Formats that no build reads, by their signatures. No TGA file starts with one of these.
const UNREAD: [(&[u8], &str); 12] = [
    (b"\xabKTX 20", "KTX2"),
    (b"\xabKTX 11", "KTX"),
    (b"sB", "Basis Universal"),
    (b"\x13\xab\xa1\x5c", "ASTC"),
    (b"PVR\x03", "PVR"),
    (b"8BPS", "Photoshop"),
    (b"II*\0", "TIFF"),
    (b"MM\0*", "TIFF"),
    (b"\xff\x0a", "JPEG XL"),
    (b"\0\0\0\x0cJXL ", "JPEG XL"),
    (b"<svg", "SVG"),
    (b"<?xml", "SVG or other XML"),
];

impl Texture {
    pub fn decode(bytes: &[u8]) -> Result<Self, String> {
        if let Some((_, name)) = UNREAD.iter().find(|(signature, _)| bytes.starts_with(signature)) {
            return Err(format!("Lutin does not read {name} files; {REMEDY}"));
        }
        // TGA is the one format without a signature.
        let guess = image::guess_format(bytes).unwrap_or(ImageFormat::Tga);
        let format = if bytes.starts_with(b"#?RGBE") { ImageFormat::Hdr } else { guess };
        check_feature(format)?;
        match format {
            #[cfg(feature = "dds")]
            ImageFormat::Dds => super::dds::decode(bytes),
            #[cfg(feature = "exr")]
            ImageFormat::OpenExr => super::openexr::decode(bytes),
            #[cfg(feature = "hdr")]
            ImageFormat::Hdr => super::radiance::decode(bytes),
            _ => decode_srgb(bytes, format),
        }
    }
}

/// A format is refused without its feature even if another crate has turned on its decoder in `image`.
fn check_feature(format: ImageFormat) -> Result<(), String> {
    let (name, feature) = match format {
        ImageFormat::Bmp if !cfg!(feature = "bmp") => ("BMP", "bmp"),
        ImageFormat::Dds if !cfg!(feature = "dds") => ("DDS", "dds"),
        ImageFormat::OpenExr if !cfg!(feature = "exr") => ("EXR", "exr"),
        ImageFormat::Hdr if !cfg!(feature = "hdr") => ("HDR", "hdr"),
        ImageFormat::Jpeg if !cfg!(feature = "jpeg") => ("JPEG", "jpeg"),
        ImageFormat::Tga if !cfg!(feature = "tga") => ("TGA, which a file with no known signature is taken for", "tga"),
        ImageFormat::WebP if !cfg!(feature = "webp") => ("WebP", "webp"),
        _ => return Ok(()),
    };
    Err(format!("this build cannot read {name}; turn on the `{feature}` feature of `lutin`, or save the image as PNG"))
}

fn decode_srgb(bytes: &[u8], format: ImageFormat) -> Result<Texture, String> {
    let unreadable = |error: ImageError| format!("not a readable image ({error}); {REMEDY}");
    let mut decoder = ImageReader::with_format(Cursor::new(bytes), format).into_decoder().map_err(unreadable)?;
    let (width, height) = decoder.dimensions();
    check_size([width, height])?;
    match format {
        ImageFormat::Bmp if (width * height) as usize / MOST_BMP_TEXELS_A_BYTE > bytes.len() => return Err(cut_short()),
        #[cfg(feature = "webp")]
        ImageFormat::WebP => super::webp::check_chunks(bytes, [width, height])?,
        _ => {}
    }
    let orientation = decoder.orientation();
    let mut image = DynamicImage::from_decoder(decoder).map_err(unreadable)?;
    if let Ok(orientation) = orientation {
        image.apply_orientation(orientation);
    }
    let size = [image.width(), image.height()];
    let texels = image.into_rgba8().as_chunks().0.to_vec();
    if format == ImageFormat::Png && is_premultiplied_light(bytes) {
        let light = texels.into_iter().map(|texel| alpha::decode_srgb(texel).to_array().map(f16::from_f32));
        return Ok(Texture::new(size, Texels::Linear(light.collect()), AlphaMode::Premultiplied));
    }
    Ok(Texture::new(size, Texels::Srgb(texels), AlphaMode::Straight))
}

/// PNG has no flag for this, so `lutin render --alpha premultiplied` says it in a text chunk near the start.
fn is_premultiplied_light(png: &[u8]) -> bool {
    const CHUNK: &[u8] = b"tEXtAlpha\0premultiplied in linear light";
    png.windows(CHUNK.len()).take(1024).any(|window| window == CHUNK)
}
