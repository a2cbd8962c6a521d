//! The numbers and codes by which a DDS header names its format.

use super::blocks::{Compression, Sign};
use super::uncompressed::Layout;

#[derive(Clone, Copy)]
pub enum Format {
    Blocks(Compression),
    Uncompressed(Layout),
}

impl Format {
    /// From a `DXGI_FORMAT`. Its TYPELESS, UNORM and UNORM_SRGB forms are all read as sRGB, like a PNG, because most
    /// tools store sRGB colour without saying so.
    pub fn of_dxgi(number: u32) -> Option<Self> {
        let masked = |bytes, masks| Self::Uncompressed(Layout::Masked { bytes, masks });
        Some(match number {
            2 => Self::Uncompressed(Layout::Floats { channels: 4 }),
            6 => Self::Uncompressed(Layout::Floats { channels: 3 }),
            10 => Self::Uncompressed(Layout::Halves { channels: 4 }),
            11 => masked(8, [0xffff, 0xffff << 16, 0xffff << 32, 0xffff << 48]), // R16G16B16A16
            16 => Self::Uncompressed(Layout::Floats { channels: 2 }),
            23 | 24 => masked(4, [0x3ff, 0x3ff << 10, 0x3ff << 20, 0x3 << 30]), // R10G10B10A2
            26 => Self::Uncompressed(Layout::R11G11B10),
            27..=29 => masked(4, [0xff, 0xff << 8, 0xff << 16, 0xff << 24]), // R8G8B8A8
            34 => Self::Uncompressed(Layout::Halves { channels: 2 }),
            35 => masked(4, [0xffff, 0xffff << 16, 0, 0]), // R16G16
            41 => Self::Uncompressed(Layout::Floats { channels: 1 }),
            48 | 49 => masked(2, [0xff, 0xff << 8, 0, 0]), // R8G8
            54 => Self::Uncompressed(Layout::Halves { channels: 1 }),
            56 => masked(2, [0xffff, 0xffff, 0xffff, 0]), // R16, as grey
            60 | 61 => masked(1, [0xff, 0xff, 0xff, 0]),  // R8, as grey
            65 => masked(1, [0, 0, 0, 0xff]),             // A8
            67 => Self::Uncompressed(Layout::SharedExponent),
            70..=72 => Self::Blocks(Compression::Bc1),
            73..=75 => Self::Blocks(Compression::Bc2),
            76..=78 => Self::Blocks(Compression::Bc3),
            79 | 80 => Self::Blocks(Compression::Bc4(Sign::Unsigned)),
            81 => Self::Blocks(Compression::Bc4(Sign::Signed)),
            82 | 83 => Self::Blocks(Compression::Bc5(Sign::Unsigned)),
            84 => Self::Blocks(Compression::Bc5(Sign::Signed)),
            85 => masked(2, [0x1f << 11, 0x3f << 5, 0x1f, 0]), // B5G6R5
            86 => masked(2, [0x1f << 10, 0x1f << 5, 0x1f, 0x1 << 15]), // B5G5R5A1
            87 | 90 | 91 => masked(4, [0xff << 16, 0xff << 8, 0xff, 0xff << 24]), // B8G8R8A8
            88 | 92 | 93 => masked(4, [0xff << 16, 0xff << 8, 0xff, 0]), // B8G8R8X8
            94 | 95 => Self::Blocks(Compression::Bc6h(Sign::Unsigned)),
            96 => Self::Blocks(Compression::Bc6h(Sign::Signed)),
            97..=99 => Self::Blocks(Compression::Bc7),
            115 => masked(2, [0xf << 8, 0xf << 4, 0xf, 0xf << 12]), // B4G4R4A4
            _ => return None,
        })
    }

    /// From a legacy header's four-character code. Formats too wide for its masks put their `D3DFORMAT` number there.
    pub fn of_four_cc(code: [u8; 4]) -> Option<Self> {
        Some(match &code {
            b"DXT1" => Self::Blocks(Compression::Bc1),
            b"DXT2" | b"DXT3" => Self::Blocks(Compression::Bc2),
            b"DXT4" | b"DXT5" => Self::Blocks(Compression::Bc3),
            b"ATI1" | b"BC4U" => Self::Blocks(Compression::Bc4(Sign::Unsigned)),
            b"BC4S" => Self::Blocks(Compression::Bc4(Sign::Signed)),
            b"ATI2" | b"BC5U" => Self::Blocks(Compression::Bc5(Sign::Unsigned)),
            b"BC5S" => Self::Blocks(Compression::Bc5(Sign::Signed)),
            [36, 0, 0, 0] => Self::of_dxgi(11)?, // R16G16B16A16
            [111, 0, 0, 0] => Self::Uncompressed(Layout::Halves { channels: 1 }),
            [112, 0, 0, 0] => Self::Uncompressed(Layout::Halves { channels: 2 }),
            [113, 0, 0, 0] => Self::Uncompressed(Layout::Halves { channels: 4 }),
            [114, 0, 0, 0] => Self::Uncompressed(Layout::Floats { channels: 1 }),
            [115, 0, 0, 0] => Self::Uncompressed(Layout::Floats { channels: 2 }),
            [116, 0, 0, 0] => Self::Uncompressed(Layout::Floats { channels: 4 }),
            _ => return None,
        })
    }
}
