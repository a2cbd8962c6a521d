//! Seeded mutations of a small file in each format.

use std::sync::LazyLock;

use exr::prelude::{Blocks, Compression, Encoding, LineOrder, Vec2};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use super::dds::{dx10, legacy, masked};
use super::high_dynamic_range::{RGBA, RUNS, exr_file, exr_image, radiance};
use super::*;

static FILES: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
    let image = image(9, 7, |x, y| [x as u8 * 28, y as u8 * 36, 0, 255]).to_rgb8().into();
    let formats = [ImageFormat::Png, ImageFormat::Jpeg, ImageFormat::Tga, ImageFormat::Bmp, ImageFormat::WebP];
    let mut files = formats.map(|format| encode(&image, format)).to_vec();

    let noise = Vec::from_iter((0..9 * 7 * 8).map(|i: u32| (i.wrapping_mul(0x9e37_79b9) >> 24) as u8));
    files.push(legacy([9, 7], b"DXT5", &noise[..96]));
    files.push(masked([9, 7], 0x40, 16, [0xf800, 0x7e0, 0x1f, 0], &noise[..126]));
    files.extend([10, 26, 84, 95, 96, 98].map(|format| dx10([9, 7], format, &noise)));
    files.push(radiance("-Y 3 +X 8", &RUNS.repeat(3)));
    for (compression, blocks) in [
        (Compression::RLE, Blocks::Tiles(Vec2(4, 4))),
        (Compression::ZIP16, Blocks::ScanLines),
        (Compression::PIZ, Blocks::ScanLines),
        (Compression::DWAA(None), Blocks::ScanLines),
    ] {
        let encoding = Encoding { compression, blocks, line_order: LineOrder::Increasing };
        files.push(exr_file(&exr_image((19, 17), &RGBA, encoding)));
    }
    files
});

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn a_damaged_image_is_refused_or_usable(
        file in any::<Index>(),
        damage in prop::collection::vec(any::<(Index, u8)>(), 1..4),
        cut in prop::option::weighted(0.1, any::<Index>()),
        columns in 1..16u32,
    ) {
        let mut bytes = file.get(&FILES).clone();
        damage.into_iter().for_each(|(at, byte)| *at.get_mut(&mut bytes) = byte);
        bytes.truncate(cut.map_or(bytes.len(), |at| at.index(bytes.len())));
        match Texture::decode(&bytes) {
            Ok(texture) => {
                let sheet = Sheet { texture: &texture, grid: [columns, 2], alpha: STRAIGHT };
                let mips = sheet.cell_mips(columns, [4, 4], TexelFormat::Float16);
                prop_assert_eq!(mips.len(), 3);
                let halves: Vec<half::f16> = bytemuck::pod_collect_to_vec(&mips.concat());
                prop_assert!(halves.iter().all(|value| value.is_finite()));
            }
            Err(problem) => prop_assert!(problem.contains("; "), "{problem}"),
        }
    }
}
