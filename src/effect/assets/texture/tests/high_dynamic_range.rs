//! OpenEXR and Radiance files.

use exr::prelude::{
    AnyChannel, AnyChannels, Blocks, Compression, Encoding, FlatSamples, Image, IntegerBounds, Layer, LayerAttributes,
    LineOrder, Vec2, WritableImage,
};
use half::f16;

use super::*;

type ExrImage = Image<Layer<AnyChannels<FlatSamples>>>;

/// Each channel is its index in the image, times a factor. Alpha is in half floats and the rest in floats.
pub fn exr_image(size: (usize, usize), channels: &[(&str, f32)], encoding: Encoding) -> ExrImage {
    let channel = |&(name, factor): &(&str, f32)| {
        let values = (0..size.0 * size.1).map(|i| i as f32 * factor);
        let samples = match name {
            "A" => FlatSamples::F16(values.map(f16::from_f32).collect()),
            _ => FlatSamples::F32(values.collect()),
        };
        AnyChannel::new(name, samples)
    };
    let channels = AnyChannels::sort(channels.iter().map(channel).collect());
    Image::from_layer(Layer::new(size, LayerAttributes::default(), encoding, channels))
}

pub fn exr_file(image: &ExrImage) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image.write().to_buffered(&mut bytes).unwrap();
    bytes.into_inner()
}

pub const RGBA: [(&str, f32); 4] = [("R", 4.0), ("G", 0.5), ("B", 0.0), ("A", 1.0 / 512.0)];

#[test]
fn exr_decodes_in_rows_and_in_tiles() {
    let expected = Vec::from_iter((0..20 * 19).map(|i| RGBA.map(|(_, factor)| i as f32 * factor)));
    for compression in [Compression::Uncompressed, Compression::RLE, Compression::ZIP16, Compression::PIZ] {
        for blocks in [Blocks::ScanLines, Blocks::Tiles(Vec2(8, 8))] {
            let encoding = Encoding { compression, blocks, line_order: LineOrder::Increasing };
            let file = exr_file(&exr_image((20, 19), &RGBA, encoding));
            assert_eq!(light_in(&file), expected, "{encoding:?}");
            assert_eq!(Texture::decode(&file).unwrap().alpha_mode(), AlphaMode::Premultiplied);
        }
    }
}

#[test]
fn exr_finds_the_picture_among_its_channels() {
    let second_texel = |channels: &[_]| light_in(&exr_file(&exr_image((2, 1), channels, Encoding::UNCOMPRESSED)))[1];
    assert_eq!(second_texel(&[("Y", 3.0), ("A", 0.5), ("Z", 9.0)]), [3.0, 3.0, 3.0, 0.5]);
    assert_eq!(second_texel(&[("density", 3.0)]), [3.0, 3.0, 3.0, 1.0]);
    let occlusion = [("View.AO.R", 9.0), ("View.AO.G", 9.0), ("View.AO.B", 9.0)];
    let combined = [("View.Combined.R", 1.0), ("View.Combined.G", 2.0), ("View.Combined.B", 3.0)];
    assert_eq!(second_texel(&[occlusion, combined].concat()), [1.0, 2.0, 3.0, 1.0]);
    assert_eq!(second_texel(&[combined, [("R", 4.0), ("G", 5.0), ("B", 6.0)]].concat()), [4.0, 5.0, 6.0, 1.0]);
}

#[test]
fn exr_shows_its_display_window() {
    let mut image = exr_image((2, 2), &[("Y", 1.0), ("A", 0.25)], Encoding::UNCOMPRESSED);
    image.layer_data.attributes.layer_position = Vec2(11, -1);
    image.attributes.display_window = IntegerBounds::new((10, 0), (2, 2));
    assert_eq!(light_in(&exr_file(&image)), [[0.0; 4], [2.0, 2.0, 2.0, 0.5], [0.0; 4], [0.0; 4]]);
}

#[test]
fn values_that_cannot_be_filtered_are_clamped() {
    let channels = [("R", f32::INFINITY), ("G", -1.0), ("B", f32::NAN), ("A", 2.0)];
    assert_eq!(light_in(&exr_file(&exr_image((2, 1), &channels, Encoding::UNCOMPRESSED)))[1], [65504.0, 0.0, 0.0, 1.0]);
}

#[test]
fn exr_faults_are_named() {
    let file = exr_file(&exr_image((2, 2), &RGBA, Encoding::UNCOMPRESSED));
    let with_window = |name: &[u8], last: i32| {
        // The name is followed by the attribute's type and length, and then its first and last corners.
        let at = file.windows(name.len()).position(|it| it == name).unwrap() + name.len() + b"\0box2i\0".len() + 12;
        [&file[..at], &last.to_le_bytes(), &last.to_le_bytes(), &file[at + 8..]].concat()
    };
    assert_refused(&file[..file.len() - 1], "damaged");
    assert_refused(&with_window(b"displayWindow", 99_999), "use sides from 1 to 8192");
    assert_refused(&with_window(b"dataWindow", 99_999), "; ");
    assert_refused(&with_window(b"dataWindow", 8191), "damaged");
    let motion = exr_image((2, 2), &[("X", 1.0), ("Y", 1.0)], Encoding::UNCOMPRESSED);
    assert_refused(&exr_file(&motion), "no flat R, G and B or Y channels");
}

#[test]
fn a_dwa_block_cannot_claim_a_huge_section() {
    let encoding = Encoding { compression: Compression::DWAA(None), ..Encoding::UNCOMPRESSED };
    let mut file = exr_file(&exr_image((20, 19), &RGBA, encoding));
    assert!((light_in(&file)[100][0] - 400.0).abs() < 10.0);
    // The block starts with its version, which is 2, and two sizes of zero. Its seventh number is a section's size.
    let start = [2u64, 0, 0].map(u64::to_le_bytes);
    let block = file.windows(24).position(|it| it == start.as_flattened()).unwrap();
    file[block + 48..][..8].copy_from_slice(&(1u64 << 50).to_le_bytes());
    assert_refused(&file, "claims more than it can hold");
}

pub fn radiance(resolution: &str, data: &[u8]) -> Vec<u8> {
    [format!("#?RADIANCE\n# comment\nFORMAT=32-bit_rle_rgbe\n\n{resolution}\n").as_bytes(), data].concat()
}

/// A row of eight: a run of red, green written out, two runs of blue, and an exponent that makes each step 1.
pub const RUNS: &[u8] = &[2, 2, 0, 8, 136, 200, 8, 0, 1, 2, 3, 4, 5, 6, 7, 131, 0, 133, 9, 136, 136];

#[test]
fn radiance_decodes_each_kind_of_row() {
    let expected = Vec::from_iter((0..8).map(|x| [200.0, x as f32, if x < 3 { 0.0 } else { 9.0 }, 1.0]));
    assert_eq!(light_in(&radiance("-Y 1 +X 8", RUNS)), expected);
    let repeated = [128, 64, 0, 130, 1, 1, 1, 3, 1, 1, 1, 1];
    assert_eq!(light_in(&radiance("-Y 1 +X 260", &repeated)), [[2.0, 1.0, 0.0, 1.0]; 260]);
    assert_eq!(light_in(b"#?RGBE\r\n\r\n-Y 1 +X 1\r\n\x80\x40\0\x80"), [[0.5, 0.25, 0.0, 1.0]]);
}

#[test]
fn radiance_is_turned_the_right_way_up() {
    let data = [128, 129, 130, 131].map(|red| [red, 0, 0, 136]);
    let reds = |order| Vec::from_iter(light_in(&radiance(order, data.as_flattened())).iter().map(|it| it[0] - 128.0));
    assert_eq!(reds("-Y 2 +X 2"), [0.0, 1.0, 2.0, 3.0]);
    assert_eq!(reds("+Y 2 +X 2"), [2.0, 3.0, 0.0, 1.0]);
    assert_eq!(reds("-Y 2 -X 2"), [1.0, 0.0, 3.0, 2.0]);
}

#[test]
fn radiance_faults_are_named() {
    assert_refused(&radiance("-Y 8192 +X 8192", &[128; 64]), "ends too soon");
    assert_refused(&radiance("-Y 1 +X 8193", RUNS), "use sides from 1 to 8192");
    assert_refused(&radiance("-Y 1 +X 7", RUNS), "a run is longer than its row");
    let endless = [vec![128; 4], [1, 1, 1, 0].repeat(9), vec![1; 4]].concat();
    assert_refused(&radiance("-Y 1 +X 8", &endless), "a run is longer than its row");
    assert_refused(&radiance("+X 1 +Y 8", RUNS), "unrotated");
    assert_refused(b"#?RADIANCE\nFORMAT=32-bit_rle_xyze\n\n", "export it in RGB");
}

#[test]
fn the_primaries_that_a_file_states_are_honoured() {
    use exr::meta::attribute::{AttributeValue, Chromaticities};
    let assert_near = |found: [f32; 4], expected: [f32; 3]| {
        assert!(Vec4::from(found).truncate().abs_diff_eq(expected.into(), 0.002), "{found:?}");
    };
    // The red of sRGB, in ACEScg.
    let red = exr_image((2, 1), &[("R", 0.6131), ("G", 0.0702), ("B", 0.0206)], Encoding::UNCOMPRESSED);
    let stating = |[red, green, blue, white]: [(f32, f32); 4]| {
        let [red, green, blue, white] = [red, green, blue, white].map(Vec2::from);
        Some(Chromaticities { red, green, blue, white })
    };
    let [mut numbered, mut named, mut zeroed] = [red.clone(), red.clone(), red];
    numbered.attributes.chromaticities = stating([(0.713, 0.293), (0.165, 0.83), (0.128, 0.044), (0.32168, 0.33767)]);
    named.layer_data.attributes.other.insert("colorInteropID".into(), AttributeValue::Text("lin_ap1_scene".into()));
    zeroed.attributes.chromaticities = stating([(0.0, 0.0); 4]);
    for (image, expected) in [(numbered, [1.0, 0.0, 0.0]), (named, [1.0, 0.0, 0.0]), (zeroed, [0.6131, 0.0702, 0.0206])]
    {
        assert_near(light_in(&exr_file(&image))[1], expected);
    }
    // Its red and green have changed places.
    let swapped = b"#?RADIANCE\nPRIMARIES= 0.3 0.6 0.64 0.33 0.15 0.06 0.3127 0.329\n\n-Y 1 +X 1\n\x80\x40\0\x81";
    assert_near(light_in(swapped)[0], [0.5, 1.0, 0.0]);
}
