//! What the header of a DDS file asks for. It is read raw, as the `dds` crate's checks refuse files that are usable.

use dds::header::{self, Caps2, FourCC, Header, MiscFlags, PixelFormatFlags, RawHeader};

use super::formats::Format;
use super::uncompressed::Layout;
use crate::effect::assets::texture::alpha::AlphaMode;
use crate::effect::assets::texture::texels::{Texels, Texture, check_size, cut_short};

/// The bits of `misc_flags2` that say how alpha is stored.
const ALPHA_MODE_BITS: u32 = 0b111;

pub fn decode(bytes: &[u8]) -> Result<Texture, String> {
    let mut data = bytes.get(Header::MAGIC.len()..).unwrap_or_default();
    let header = RawHeader::read(&mut data).map_err(|_| cut_short())?;
    let size = [header.width, header.height];
    check_size(size)?;
    if let Some(kind) = several_images(&header) {
        return Err(format!("the DDS file is {kind}; export one 2D image, with any frames in a grid"));
    }
    let mut texels = match Format::of(&header)? {
        Format::Blocks(compression) => compression.decode(data, size)?,
        Format::Uncompressed(layout) => layout.decode(data, size, pitch(&header, layout, data))?,
    };
    let dx10_mode = header.dx10.and_then(|dx10| (dx10.misc_flags2 & ALPHA_MODE_BITS).try_into().ok());
    if dx10_mode == Some(header::AlphaMode::Opaque) {
        match &mut texels {
            Texels::Srgb(texels) => texels.iter_mut().for_each(|texel| texel[3] = u8::MAX),
            Texels::Linear(texels) => texels.iter_mut().for_each(|texel| texel[3] = half::f16::ONE),
        }
    }
    let pixel = header.pixel_format;
    let is_premultiplied = dx10_mode == Some(header::AlphaMode::Premultiplied)
        || pixel.flags.contains(PixelFormatFlags::FOURCC) && [FourCC::DXT2, FourCC::DXT4].contains(&pixel.four_cc);
    Ok(Texture::new(size, texels, if is_premultiplied { AlphaMode::Premultiplied } else { AlphaMode::Straight }))
}

fn several_images(header: &RawHeader) -> Option<&'static str> {
    let (flags, layers) = header.dx10.as_ref().map_or((MiscFlags::empty(), 1), |it| (it.misc_flag, it.array_size));
    if header.caps2.contains(Caps2::CUBE_MAP) || flags.contains(MiscFlags::TEXTURE_CUBE) {
        Some("a cube map")
    } else if header.caps2.contains(Caps2::VOLUME) && header.depth > 1 {
        Some("a volume texture")
    } else {
        (layers > 1).then_some("a texture array")
    }
}

/// The bytes from one row to the next. Rows should be packed, but some writers pad them to four bytes. Many leave a
/// wrong pitch in the header, so it is believed only if the file's length agrees.
fn pitch(header: &RawHeader, layout: Layout, data: &[u8]) -> usize {
    let packed = header.width as usize * layout.bytes_per_texel();
    let padded = packed.next_multiple_of(4);
    let is_padded = header.pitch_or_linear_size as usize == padded && data.len() == padded * header.height as usize;
    if is_padded { padded } else { packed }
}
