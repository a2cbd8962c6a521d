//! The DDS formats that are read, and the decoder for each.

use dds::Format::*;
use dds::header::{DxgiFormat, PixelFormatFlags, RawHeader, RawPixelFormat};

use super::blocks::{Compression, Sign};
use super::uncompressed::Layout;

/// These do not say whether they hold integers or floats.
const AMBIGUOUS: [DxgiFormat; 7] = [
    DxgiFormat::R16_TYPELESS,
    DxgiFormat::R16G16_TYPELESS,
    DxgiFormat::R16G16B16A16_TYPELESS,
    DxgiFormat::R32_TYPELESS,
    DxgiFormat::R32G32_TYPELESS,
    DxgiFormat::R32G32B32_TYPELESS,
    DxgiFormat::R32G32B32A32_TYPELESS,
];

pub enum Format {
    Blocks(Compression),
    Uncompressed(Layout),
}

impl Format {
    pub fn of(header: &RawHeader) -> Result<Self, String> {
        let pixel = &header.pixel_format;
        let format = if let Some(dx10) = &header.dx10 {
            Self::of_dxgi(dx10.dxgi_format).ok_or_else(|| format!("DXGI format {}", dx10.dxgi_format))
        } else if pixel.flags.contains(PixelFormatFlags::FOURCC) {
            let format = dds::Format::from_four_cc(pixel.four_cc).and_then(Self::named);
            format.ok_or_else(|| match pixel.four_cc.0.to_le_bytes() {
                [number, 0, 0, 0] => format!("D3D format {number}"),
                code => format!("format {}", code.escape_ascii()),
            })
        } else {
            masked_layout(pixel).map(Self::Uncompressed).ok_or_else(|| "a palette, YUV or bump data".into())
        };
        format.map_err(|name| format!("the DDS file holds {name}, which is not supported; use BC1 to BC7 or RGBA"))
    }

    /// The TYPELESS, UNORM and UNORM_SRGB forms are all read as sRGB, like a PNG, because most tools store sRGB colour
    /// without saying so.
    fn of_dxgi(number: u32) -> Option<Self> {
        let format = DxgiFormat::try_from(number).ok().filter(|format| !AMBIGUOUS.contains(format))?;
        Self::named(if format == DxgiFormat::R8G8_TYPELESS { R8G8_UNORM } else { dds::Format::from_dxgi(format)? })
    }

    fn named(format: dds::Format) -> Option<Self> {
        Some(match format {
            BC1_UNORM => Self::Blocks(Compression::Bc1),
            BC2_UNORM | BC2_UNORM_PREMULTIPLIED_ALPHA => Self::Blocks(Compression::Bc2),
            BC3_UNORM | BC3_UNORM_PREMULTIPLIED_ALPHA => Self::Blocks(Compression::Bc3),
            BC4_UNORM => Self::Blocks(Compression::Bc4(Sign::Unsigned)),
            BC4_SNORM => Self::Blocks(Compression::Bc4(Sign::Signed)),
            BC5_UNORM => Self::Blocks(Compression::Bc5(Sign::Unsigned)),
            BC5_SNORM => Self::Blocks(Compression::Bc5(Sign::Signed)),
            BC6H_UF16 => Self::Blocks(Compression::Bc6h(Sign::Unsigned)),
            BC6H_SF16 => Self::Blocks(Compression::Bc6h(Sign::Signed)),
            BC7_UNORM => Self::Blocks(Compression::Bc7),
            // The crate would make its colour black.
            A8_UNORM => Self::Uncompressed(Layout::Masked { bytes: 1, masks: [0, 0, 0, 0xff] }),
            R8_UNORM | R8G8_UNORM | R8G8B8A8_UNORM | B8G8R8A8_UNORM | B8G8R8X8_UNORM | B5G6R5_UNORM
            | B5G5R5A1_UNORM | B4G4R4A4_UNORM | R10G10B10A2_UNORM | R16_UNORM | R16G16_UNORM | R16G16B16A16_UNORM => {
                Self::Uncompressed(Layout::Integers(format))
            }
            R16_FLOAT | R16G16_FLOAT | R16G16B16A16_FLOAT | R32_FLOAT | R32G32_FLOAT | R32G32B32_FLOAT
            | R32G32B32A32_FLOAT | R11G11B10_FLOAT | R9G9B9E5_SHAREDEXP => Self::Uncompressed(Layout::Floats(format)),
            _ => return None,
        })
    }
}

/// A legacy header describes an uncompressed texel by the bits that each channel takes. The crate knows only the common
/// masks.
fn masked_layout(pixel: &RawPixelFormat) -> Option<Layout> {
    let &RawPixelFormat { rgb_bit_count: bits, r_bit_mask: red, g_bit_mask: green, b_bit_mask: blue, .. } = pixel;
    // Some writers give eight bits for a byte of grey and a byte of alpha.
    let bits = if (bits, red, pixel.a_bit_mask) == (8, 0xff, 0xff00) { 16 } else { bits };
    // D3DX swapped the masks of red and blue in 10:10:10:2, and Direct3D's tools have kept to that.
    let (red, blue) = if (green, red | blue) == (0xf_fc00, 0x3ff0_03ff) { (blue, red) } else { (red, blue) };
    let bytes = matches!(bits, 8 | 16 | 24 | 32).then_some(bits as usize / 8)?;
    let has = |flags| pixel.flags.intersects(flags);
    let alpha = if has(PixelFormatFlags::ALPHAPIXELS | PixelFormatFlags::ALPHA) { pixel.a_bit_mask } else { 0 };
    let masks = if has(PixelFormatFlags::LUMINANCE) {
        // Pillow writes masks that lie outside the texel. It means a byte of grey, and then a byte of alpha.
        let within = |mask: u32, meant| if u64::from(mask) >> bits == 0 { mask } else { meant };
        let grey = within(red, 0xff);
        [grey, grey, grey, within(alpha, 0xff00)]
    } else if has(PixelFormatFlags::RGB) {
        if green | blue == 0 { [red, red, red, alpha] } else { [red, green, blue, alpha] }
    } else {
        has(PixelFormatFlags::ALPHA).then_some([0, 0, 0, alpha])?
    };
    Some(Layout::Masked { bytes, masks })
}
