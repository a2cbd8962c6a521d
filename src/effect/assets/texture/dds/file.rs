//! The header of a DDS file, in its legacy and DX10 forms.

use super::formats::Format;
use super::uncompressed::Layout;
use crate::effect::assets::texture::alpha::AlphaMode;
use crate::effect::assets::texture::texels::{Texels, Texture, check_size, cut_short};

/// The fields that matter here, by their offset in the file. Each has 32 bits.
#[derive(Clone, Copy)]
enum Field {
    Height = 12,
    Width = 16,
    Pitch = 20,
    Depth = 24,
    PixelFlags = 80,
    FourCc = 84,
    BitsPerTexel = 88,
    RedMask = 92,
    GreenMask = 96,
    BlueMask = 100,
    AlphaMask = 104,
    Caps2 = 112,
    // The rest follow the legacy header if its four-character code is `DX10`.
    DxgiFormat = 128,
    MiscFlags = 136,
    ArraySize = 140,
    MiscFlags2 = 144,
}

const LEGACY_HEADER_BYTES: usize = 128;
const DX10_HEADER_BYTES: usize = 148;

const PIXEL_HAS_ALPHA: u32 = 0x1;
const PIXEL_ONLY_ALPHA: u32 = 0x2;
const PIXEL_FOUR_CC: u32 = 0x4;
const PIXEL_RGB: u32 = 0x40;
const PIXEL_LUMINANCE: u32 = 0x2_0000;
const CAPS2_CUBE_MAP: u32 = 0x200;
const CAPS2_VOLUME: u32 = 0x20_0000;
const MISC_CUBE_MAP: u32 = 0x4;
const MISC2_ALPHA_MODE: u32 = 0x7;
const ALPHA_MODE_PREMULTIPLIED: u32 = 2;
const ALPHA_MODE_OPAQUE: u32 = 3;

pub fn decode(bytes: &[u8]) -> Result<Texture, String> {
    let (header, data) = Header::split(bytes)?;
    let size = [header.get(Field::Width), header.get(Field::Height)];
    check_size(size)?;
    if let Some(kind) = header.several_images() {
        return Err(format!("the DDS file is {kind}; export one 2D image, with any frames in a grid"));
    }
    let mut texels = match header.format()? {
        Format::Blocks(compression) => compression.decode(data, size)?,
        Format::Uncompressed(layout) => layout.decode(data, size, header.pitch(layout, data))?,
    };
    let dx10_mode = header.get(Field::MiscFlags2) & MISC2_ALPHA_MODE;
    if dx10_mode == ALPHA_MODE_OPAQUE {
        match &mut texels {
            Texels::Srgb(texels) => texels.iter_mut().for_each(|texel| texel[3] = u8::MAX),
            Texels::Linear(texels) => texels.iter_mut().for_each(|texel| texel[3] = half::f16::ONE),
        }
    }
    let is_premultiplied =
        dx10_mode == ALPHA_MODE_PREMULTIPLIED || matches!(header.four_cc().as_ref(), Some(b"DXT2" | b"DXT4"));
    Ok(Texture::new(size, texels, if is_premultiplied { AlphaMode::Premultiplied } else { AlphaMode::Straight }))
}

struct Header<'a>(&'a [u8]);

impl<'a> Header<'a> {
    fn split(bytes: &'a [u8]) -> Result<(Self, &'a [u8]), String> {
        let length = if Self(bytes).four_cc() == Some(*b"DX10") { DX10_HEADER_BYTES } else { LEGACY_HEADER_BYTES };
        let (header, data) = bytes.split_at_checked(length).ok_or_else(cut_short)?;
        Ok((Self(header), data))
    }

    /// Zero for a field that this header does not have.
    fn get(&self, field: Field) -> u32 {
        self.0.get(field as usize..).and_then(<[u8]>::first_chunk).map_or(0, |&bytes| u32::from_le_bytes(bytes))
    }

    fn has(&self, field: Field, flags: u32) -> bool {
        self.get(field) & flags != 0
    }

    fn four_cc(&self) -> Option<[u8; 4]> {
        self.has(Field::PixelFlags, PIXEL_FOUR_CC).then(|| self.get(Field::FourCc).to_le_bytes())
    }

    fn several_images(&self) -> Option<&'static str> {
        if self.has(Field::Caps2, CAPS2_CUBE_MAP) || self.has(Field::MiscFlags, MISC_CUBE_MAP) {
            Some("a cube map")
        } else if self.has(Field::Caps2, CAPS2_VOLUME) && self.get(Field::Depth) > 1 {
            Some("a volume texture")
        } else {
            (self.get(Field::ArraySize) > 1).then_some("a texture array")
        }
    }

    fn format(&self) -> Result<Format, String> {
        let dxgi = self.get(Field::DxgiFormat);
        let format = match self.four_cc() {
            Some(code) if &code == b"DX10" => Format::of_dxgi(dxgi).ok_or_else(|| format!("DXGI format {dxgi}")),
            Some(code) => Format::of_four_cc(code).ok_or_else(|| match code {
                [number, 0, 0, 0] => format!("D3D format {number}"),
                _ => format!("format {}", code.escape_ascii()),
            }),
            None => self.masked_layout().map(Format::Uncompressed).ok_or_else(|| "a palette, YUV or bump data".into()),
        };
        format.map_err(|name| format!("the DDS file holds {name}, which is not supported; use BC1 to BC7 or RGBA"))
    }

    /// A legacy header describes an uncompressed texel by the bits that each channel takes.
    fn masked_layout(&self) -> Option<Layout> {
        let bits = self.get(Field::BitsPerTexel);
        let bytes = matches!(bits, 8 | 16 | 24 | 32).then_some(bits as usize / 8)?;
        let [red, green, blue, alpha] =
            [Field::RedMask, Field::GreenMask, Field::BlueMask, Field::AlphaMask].map(|mask| self.get(mask));
        let has = |flags| self.has(Field::PixelFlags, flags);
        let alpha = if has(PIXEL_HAS_ALPHA | PIXEL_ONLY_ALPHA) { alpha } else { 0 };
        let masks = if has(PIXEL_LUMINANCE) {
            // Pillow writes masks that lie outside the texel. It means a byte of grey, and then a byte of alpha.
            let within = |mask: u32, meant| if u64::from(mask) >> bits == 0 { mask } else { meant };
            let grey = within(red, 0xff);
            [grey, grey, grey, within(alpha, 0xff00)]
        } else if has(PIXEL_RGB) && green | blue == 0 {
            [red, red, red, alpha]
        } else if has(PIXEL_RGB) {
            [red, green, blue, alpha]
        } else {
            has(PIXEL_ONLY_ALPHA).then_some([0, 0, 0, alpha])?
        };
        Some(Layout::Masked { bytes, masks: masks.map(u64::from) })
    }

    /// The bytes from one row to the next. Rows should be packed, but some writers pad them to four bytes. Many leave
    /// a wrong pitch in the header, so it is believed only if the file's length agrees.
    fn pitch(&self, layout: Layout, data: &[u8]) -> usize {
        let packed = self.get(Field::Width) as usize * layout.bytes_per_texel();
        let padded = packed.next_multiple_of(4);
        let is_padded =
            self.get(Field::Pitch) as usize == padded && data.len() == padded * self.get(Field::Height) as usize;
        if is_padded { padded } else { packed }
    }
}
