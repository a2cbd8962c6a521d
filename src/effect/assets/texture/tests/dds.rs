//! DDS files, with blocks and texels that are written out from the formats' definitions.

use half::f16;

use super::*;

const BLUE: [u8; 4] = [0, 0, 255, 255];

fn with(mut file: Vec<u8>, offset: usize, value: u32) -> Vec<u8> {
    file[offset..offset + 4].copy_from_slice(&value.to_le_bytes());
    file
}

/// `format` is the header's flags, four-character code, bits a texel and four masks.
fn file([width, height]: [u32; 2], format: [u32; 7], rest: &[u8]) -> Vec<u8> {
    let words = [&[124, 0x1007, height, width][..], &[0; 14], &[32], &format, &[0x1000, 0, 0, 0, 0]].concat();
    [b"DDS ".to_vec(), words.into_iter().flat_map(u32::to_le_bytes).collect(), rest.to_vec()].concat()
}

pub fn legacy(size: [u32; 2], code: &[u8; 4], data: &[u8]) -> Vec<u8> {
    file(size, [0x4, u32::from_le_bytes(*code), 0, 0, 0, 0, 0], data)
}

pub fn masked(size: [u32; 2], flags: u32, bits: u32, [red, green, blue, alpha]: [u32; 4], data: &[u8]) -> Vec<u8> {
    file(size, [flags, 0, bits, red, green, blue, alpha], data)
}

pub fn dx10(size: [u32; 2], format: u32, data: &[u8]) -> Vec<u8> {
    legacy(size, b"DX10", &[[format, 3, 0, 1, 0].map(u32::to_le_bytes).as_flattened(), data].concat())
}

/// Values with their widths in bits, packed from the lowest bit up.
fn pack(fields: &[(u128, u32)]) -> [u8; 16] {
    fields.iter().rfold(0, |packed, &(value, bits)| packed << bits | value).to_le_bytes()
}

/// The endpoints are red and blue, and each row has the indices 0, 1, 2 and 3.
const COLOR_BLOCK: [u8; 8] = [0x00, 0xf8, 0x1f, 0x00, 0xe4, 0xe4, 0xe4, 0xe4];
const COLORS: [[u8; 4]; 4] = [RED, BLUE, [170, 0, 85, 255], [85, 0, 170, 255]];
/// The endpoints are 210 and 70, and the first row has the indices 0, 1, 2 and 7.
const CHANNEL_BLOCK: [u8; 8] = [210, 70, 0b1000_1000, 0b1110, 0, 0, 0, 0];
const CHANNEL: [u8; 4] = [210, 70, 190, 90];

#[track_caller]
fn assert_row(file: &[u8], expected: &[[u8; 4]]) {
    assert_eq!(Texture::decode(file), Ok(texture(expected.len() as u32, 1, |x, _| expected[x as usize])));
}

#[test]
fn bc1_to_bc5_decode_under_both_headers() {
    let with_alpha = |alpha: [u8; 4]| std::array::from_fn(|i| [COLORS[i][0], COLORS[i][1], COLORS[i][2], alpha[i]]);
    // With its endpoints in rising order, BC1 has a midpoint and a clear texel.
    let punched = vec![0x00, 0x00, 0x00, 0xf8, 0b1111_0100, 0, 0, 0];
    let sharp_alpha = [0x50, 0xfa, 0, 0, 0, 0, 0, 0];
    let signed = vec![127, (-127i8).cast_unsigned(), 0b1000, 0, 0, 0, 0, 0];
    let grey = |value| [value, value, value, 255];
    for (code, format, block, expected) in [
        (b"DXT1", 71, COLOR_BLOCK.to_vec(), COLORS),
        (b"DXT1", 72, punched, [[0, 0, 0, 255], RED, [0; 4], [0; 4]]),
        (b"DXT3", 74, [sharp_alpha, COLOR_BLOCK].concat(), with_alpha([0, 85, 170, 255])),
        (b"DXT5", 77, [CHANNEL_BLOCK, COLOR_BLOCK].concat(), with_alpha(CHANNEL)),
        (b"ATI1", 80, CHANNEL_BLOCK.to_vec(), CHANNEL.map(grey)),
        (b"BC4S", 81, signed, [255, 0, 255, 255].map(grey)),
        (b"ATI2", 83, [CHANNEL_BLOCK, [9, 0, 0, 0, 0, 0, 0, 0]].concat(), CHANNEL.map(|red| [red, 9, 0, 255])),
    ] {
        assert_row(&legacy([4, 1], code, &block), &expected);
        assert_row(&dx10([4, 1], format, &block), &expected);
    }
}

#[test]
fn bc2_and_bc3_have_four_colours_whatever_the_order_of_their_endpoints() {
    // The endpoints are blue and red, and the first row has the indices 1, 0, 3 and 2.
    let block = [[255; 8], [0x1f, 0x00, 0x00, 0xf8, 0b1011_0001, 0, 0, 0]];
    for code in [b"DXT3", b"DXT5"] {
        assert_row(&legacy([4, 1], code, block.as_flattened()), &COLORS);
    }
}

#[test]
fn bc7_decodes() {
    // Mode 6: two endpoints of seven bits for each channel, the last bit of each endpoint, and indices of four bits.
    let endpoints = [100, 0, 50, 0, 0, 127, 10, 127].map(|value| (value, 7));
    let block = pack(&[&[(1 << 6, 7)][..], &endpoints, &[(0, 1), (1, 1), (0, 3), (15, 4)]].concat());
    assert_row(&dx10([2, 1], 98, &block), &[[200, 100, 0, 20], [1, 1, 255, 255]]);
}

#[test]
fn bc6h_keeps_light_above_one() {
    // Mode 11 has two plain endpoints of ten bits. An unsigned one, e, is the half float with the bits 31 e + 15.
    let block = pack(&[(3, 5), (495, 10), (700, 10), (0, 10)]);
    let bright = f16::from_bits(31 * 700 + 15).to_f32();
    assert!(bright > 64.0);
    assert_eq!(light_in(&dx10([1, 1], 95, &block)), [[1.0, bright, 0.0, 1.0]]);
    // Read as signed, 700 is negative, and the rest count double.
    assert_eq!(light_in(&dx10([1, 1], 96, &block)), [[f16::from_bits(62 * 495 + 31).to_f32(), 0.0, 0.0, 1.0]]);
}

#[test]
fn blocks_are_cropped_to_the_image_and_smaller_mip_levels_are_ignored() {
    let blocks = [10, 20, 30, 40, 99].map(|grey| [grey, 0, 0, 0, 0, 0, 0, 0]);
    let expected = texture(5, 6, |x, y| {
        let grey = [[10, 20], [30, 40]][y as usize / 4][x as usize / 4];
        [grey, grey, grey, 255]
    });
    assert_eq!(Texture::decode(&legacy([5, 6], b"BC4U", blocks.as_flattened())), Ok(expected));
}

#[test]
fn integer_layouts_decode() {
    let one = [1, 1];
    for (file, expected) in [
        (masked(one, 0x41, 32, [0xff0000, 0xff00, 0xff, 0xff000000], &[1, 2, 3, 4]), [3, 2, 1, 4]),
        (masked(one, 0x40, 32, [0xff, 0xff00, 0xff0000, 0xff000000], &[1, 2, 3, 4]), [1, 2, 3, 255]),
        (masked(one, 0x40, 24, [0xff0000, 0xff00, 0xff, 0], &[1, 2, 3]), [3, 2, 1, 255]),
        (masked(one, 0x41, 16, [0xf00, 0xf0, 0xf, 0xf000], &[0x21, 0x43]), [51, 34, 17, 68]),
        (masked(one, 0x2_0001, 16, [0xff, 0, 0, 0xff00], &[7, 9]), [7, 7, 7, 9]),
        (masked(one, 0x2_0001, 8, [0xff, 0, 0, 0xff00], &[7, 9]), [7, 7, 7, 9]),
        (masked(one, 0x41, 32, [0x3ff0_0000, 0xf_fc00, 0x3ff, 0xc000_0000], &[0xff, 3, 0, 0xc0]), RED),
        (masked(one, 0x41, 32, [0x3ff, 0xf_fc00, 0x3ff0_0000, 0xc000_0000], &[0xff, 3, 0, 0xc0]), BLUE),
        (masked(one, 0x2_0000, 8, [0xff000000; 4], &[7]), [7, 7, 7, 255]),
        (masked(one, 0x2, 8, [0, 0, 0, 0xff], &[9]), [255, 255, 255, 9]),
        (legacy(one, &[36, 0, 0, 0], &[1, 1, 2, 2, 3, 3, 4, 4]), [1, 2, 3, 4]),
        (dx10(one, 24, &pack(&[(1023, 10), (341, 10), (0, 10), (2, 2)])), [255, 85, 0, 170]),
        (dx10(one, 29, &[1, 2, 3, 4]), [1, 2, 3, 4]),
        (dx10(one, 48, &[1, 2]), [1, 2, 0, 255]),
        (dx10(one, 49, &[1, 2]), [1, 2, 0, 255]),
        (dx10(one, 61, &[7]), [7, 7, 7, 255]),
        (dx10(one, 65, &[9]), [255, 255, 255, 9]),
        (dx10(one, 85, &pack(&[(0, 5), (21, 6), (31, 5)])), [255, 85, 0, 255]),
        (dx10(one, 86, &pack(&[(31, 5), (0, 5), (0, 5), (1, 1)])), BLUE),
        (dx10(one, 87, &[1, 2, 3, 4]), [3, 2, 1, 4]),
        (dx10(one, 88, &[1, 2, 3, 4]), [3, 2, 1, 255]),
    ] {
        assert_row(&file, &[expected]);
    }
}

#[test]
fn rows_are_packed_unless_header_and_length_both_say_padded() {
    let expected = Ok(texture(1, 2, |_, y| [[3, 2, 1, 255], [6, 5, 4, 255]][y as usize]));
    for data in [&[1, 2, 3, 4, 5, 6][..], &[1, 2, 3, 0, 4, 5, 6, 0]] {
        let file = masked([1, 2], 0x40, 24, [0xff0000, 0xff00, 0xff, 0], data);
        assert_eq!(Texture::decode(&with(file, 20, 4)), expected);
    }
    let grey = Texture::decode(&with(dx10([1, 2], 61, &[7, 0, 0, 0, 9, 0, 0, 0]), 20, 4));
    assert_eq!(grey, Ok(texture(1, 2, |_, y| [[7, 7, 7, 255], [9, 9, 9, 255]][y as usize])));
}

#[test]
fn a_wrong_length_or_dimension_in_the_header_is_ignored() {
    for offset in [4, 76, 132] {
        assert_row(&with(dx10([4, 1], 71, &COLOR_BLOCK), offset, 0), &COLORS);
    }
}

#[test]
fn float_layouts_decode() {
    let (one, texel) = ([1, 1], [40.0, 1.5, 0.25, 0.5]);
    let (halves, floats) = (texel.map(|it| f16::from_f32(it).to_le_bytes()), texel.map(f32::to_le_bytes));
    let opaque = [40.0, 1.5, 0.25, 1.0];
    for (file, expected) in [
        (legacy(one, &[113, 0, 0, 0], halves.as_flattened()), texel),
        (legacy(one, &[116, 0, 0, 0], floats.as_flattened()), texel),
        (dx10(one, 10, halves.as_flattened()), texel),
        (dx10(one, 2, floats.as_flattened()), texel),
        (dx10(one, 6, floats.as_flattened()), opaque),
        (dx10(one, 34, halves.as_flattened()), [40.0, 1.5, 0.0, 1.0]),
        (dx10(one, 41, floats.as_flattened()), [40.0, 40.0, 40.0, 1.0]),
        // 1.25 x 2^5, 1.5 x 2^0 and 1 x 2^-2, each as a mantissa and then an exponent.
        (dx10(one, 26, &pack(&[(16, 6), (20, 5), (32, 6), (15, 5), (0, 5), (13, 5)])), opaque),
        // In eighths.
        (dx10(one, 67, &pack(&[(320, 9), (12, 9), (2, 9), (21, 5)])), opaque),
    ] {
        assert_eq!(light_in(&file), [expected]);
    }
}

#[test]
fn the_header_says_how_alpha_is_stored() {
    let decode = |file: Vec<u8>| Texture::decode(&file).unwrap();
    let by_code = [b"DXT2", b"DXT3", b"DXT4", b"DXT5"].map(|code| decode(legacy([4, 4], code, &[0; 16])).alpha_mode());
    assert_eq!(by_code[..], [AlphaMode::Premultiplied, AlphaMode::Straight].repeat(2));
    let by_mode = [0, 1, 2, 3].map(|mode| decode(with(dx10([1, 1], 28, &[9; 4]), 144, mode)));
    assert_eq!(by_mode.each_ref().map(|it| it.alpha_mode() == AlphaMode::Premultiplied), [false, false, true, false]);
    assert_eq!(by_mode.each_ref().map(Texture::has_transparency), [true, true, true, false]);
}

#[test]
fn faults_are_named() {
    let plain = || dx10([4, 4], 71, &COLOR_BLOCK);
    assert_refused(b"DDS ", "ends too soon");
    assert_refused(&plain()[..140], "ends too soon");
    assert_refused(&dx10([8192, 8192], 98, &[0; 16]), "ends too soon");
    assert_refused(&dx10([8192, 8192], 2, &[0; 16]), "ends too soon");
    assert_refused(&dx10([u32::MAX, 4], 71, &[]), "use sides from 1 to 8192");
    assert_refused(&dx10([4, 4], 134, &[0; 16]), "DXGI format 134");
    assert_refused(&dx10([1, 1], 9, &[0; 16]), "DXGI format 9");
    assert_refused(&legacy([4, 4], b"ETC1", &[0; 16]), "format ETC1");
    assert_refused(&masked([1, 1], 0x20, 8, [0; 4], &[0]), "a palette");
    assert_refused(&with(plain(), 112, 0xfe00), "a cube map");
    assert_refused(&with(with(plain(), 112, 0x20_0000), 24, 2), "a volume texture");
    assert_refused(&with(plain(), 140, 6), "a texture array");
}
