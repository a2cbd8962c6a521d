//! The 8-bit and 16-bit formats that the `image` crate decodes.

use image::ColorType;

use super::*;

#[test]
fn every_format_and_depth_decodes() {
    let grey = image(3, 2, |_, _| [90, 90, 90, 51]);
    let pngs: [DynamicImage; 8] = [
        grey.to_luma8().into(),
        grey.to_luma16().into(),
        grey.to_luma_alpha8().into(),
        grey.to_luma_alpha16().into(),
        grey.to_rgb8().into(),
        grey.to_rgb16().into(),
        grey.to_rgba8().into(),
        grey.to_rgba16().into(),
    ];
    let others = [
        (grey.to_rgb8().into(), ImageFormat::Jpeg),
        (grey.to_luma8().into(), ImageFormat::Bmp),
        (grey.to_rgb8().into(), ImageFormat::Bmp),
        (grey.to_rgb8().into(), ImageFormat::WebP),
        (grey, ImageFormat::Tga),
    ];
    for (image, format) in pngs.map(|image| (image, ImageFormat::Png)).into_iter().chain(others) {
        let alpha = if image.color().has_alpha() { 51 } else { 255 };
        let decoded = Texture::decode(&encode(&image, format)).unwrap();
        assert_eq!(decoded, texture(3, 2, |_, _| [90, 90, 90, alpha]), "{format:?} {:?}", image.color());
        assert_eq!(decoded.has_transparency(), image.color().has_alpha());
    }
}

#[test]
fn bmp_and_webp_keep_each_texel_in_its_place() {
    let texel = |x, y| [x as u8 * 50, y as u8 * 100, 7, 255 - x as u8];
    for format in [ImageFormat::Bmp, ImageFormat::WebP] {
        assert_eq!(Texture::decode(&encode(&image(5, 3, texel), format)), Ok(texture(5, 3, texel)), "{format:?}");
    }
}

#[test]
fn an_alpha_channel_that_is_all_opaque_is_not_transparency() {
    assert!(!texture(3, 3, |_, _| RED).has_transparency());
    assert!(texture(3, 3, |x, y| [0, 0, 0, if x + y == 4 { 254 } else { 255 }]).has_transparency());
}

#[test]
fn the_longest_side_is_limited() {
    for format in [ImageFormat::Png, ImageFormat::Bmp, ImageFormat::WebP] {
        let decode = |width| Texture::decode(&encode(&DynamicImage::new(width, 1, ColorType::L8), format));
        assert_eq!(Sheet { texture: &decode(8192).unwrap(), grid: [3, 4], alpha: STRAIGHT }.cell_size(), [2731, 1]);
        assert_eq!(decode(8193).unwrap_err(), "the image is 8193 x 1; use sides from 1 to 8192 pixels");
    }
}

#[test]
fn a_bmp_too_short_for_its_size_is_refused() {
    let mut file = encode(&image(2, 2, |_, _| RED), ImageFormat::Bmp);
    file[18..26].copy_from_slice([8192u32.to_le_bytes(); 2].as_flattened());
    assert_refused(&file, "ends too soon");
}

#[test]
fn webp_faults_are_named() {
    let chunk = |name: &[u8], data: &[u8]| [name, &(data.len() as u32).to_le_bytes(), data].concat();
    // The extended header has flags, and then each side less one. This image is 1 x 1.
    let file = |flags: u8, chunks: &[u8]| {
        let header = chunk(b"VP8X", &[flags, 0, 0, 0, 0, 0, 0, 0, 0, 0]);
        chunk(b"RIFF", &[b"WEBP", &header[..], chunks].concat())
    };
    let huge = chunk(b"VP8 ", &[0, 0, 0, 0x9d, 0x01, 0x2a, 0xff, 0x3f, 0xff, 0x3f]);
    assert_refused(&file(0, &huge), "two sizes");
    let frame = chunk(b"ANMF", &[&[0; 16], &huge[..]].concat());
    assert_refused(&file(2, &[chunk(b"ANIM", &[0; 6]), frame].concat()), "animated");
}

#[test]
fn a_known_format_that_is_not_read_is_named() {
    assert_refused(b"\xabKTX 20\xbb\r\n\x1a\n", "does not read KTX2");
    assert_refused(b"8BPS\0\x01", "does not read Photoshop");
    assert_refused(b"qoif\0\0\0\x01", "Qoi");
}
