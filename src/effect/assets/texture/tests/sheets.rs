//! Mip chains and outlines.

use half::f16;

use super::*;

fn mips(texture: &Texture, grid: [u32; 2], cell: u32, size: [u32; 2]) -> Vec<Vec<u8>> {
    Sheet { texture, grid, alpha: STRAIGHT }.cell_mips(cell, size, TexelFormat::Srgb8)
}

#[test]
fn invisible_texels_leave_no_fringe() {
    let mips = mips(&texture(2, 1, |x, _| [RED, CLEAR][x as usize]), [1, 1], 0, [2, 1]);
    // Half of linear red is 188 in sRGB: still pure red once divided by alpha.
    assert_eq!(mips, [vec![255, 0, 0, 255, 0, 0, 0, 0], vec![188, 0, 0, 128]]);
}

#[test]
fn cells_of_fractional_size_do_not_bleed() {
    // Cells are 3 1/3 pixels wide, so the middle one shares pixels 3 and 6 with its neighbours.
    let sheet = texture(10, 10, |x, y| if (4..6).contains(&x) && (4..6).contains(&y) { RED } else { [255; 4] });
    for (size, pixels) in [([3, 3], vec![9, 1]), ([10, 4], vec![40, 10, 2, 1])] {
        assert_eq!(mips(&sheet, [3, 3], 4, size), Vec::from_iter(pixels.into_iter().map(|n| RED.repeat(n))));
    }
}

#[test]
fn enlarging_interpolates() {
    let mips = mips(&texture(2, 1, |x, _| [CLEAR, RED][x as usize]), [1, 1], 0, [4, 1]);
    assert_eq!(Vec::from_iter(mips[0].chunks(4).map(|pixel| pixel[3])), [0, 64, 191, 255]);
}

#[test]
fn half_float_mips_keep_light_above_one() {
    let halves = |texels: &[[f32; 4]]| Vec::from_iter(texels.iter().map(|texel| texel.map(f16::from_f32)));
    let top = halves(&[[100.0, 0.0, 0.5, 1.0], [20.0, 3.0, 0.0, 0.0]]);
    let texture = &Texture::new([2, 1], Texels::Linear(top.clone()), AlphaMode::Premultiplied);
    let mips = Sheet { texture, grid: [1, 1], alpha: PREMULTIPLIED }.cell_mips(0, [2, 1], TexelFormat::Float16);
    let mips = Vec::from_iter(mips.iter().map(|level| bytemuck::pod_collect_to_vec::<u8, [f16; 4]>(level)));
    assert_eq!(mips, [top, halves(&[[60.0, 1.5, 0.25, 0.5]])]);
}

#[test]
fn outlines_hug_the_visible_texels() {
    let texture = &texture(8, 4, |x, y| match (x, y) {
        (6, 0) => RED,
        (4, 2) => [255, 0, 0, 20],
        _ => CLEAR,
    });
    let sheet = Sheet { texture, grid: [2, 1], alpha: STRAIGHT };
    assert_eq!(sheet.outline(0, 0.0), [0.0; 8]);
    assert_eq!(sheet.outline(1, 0.5), [0.5, 1.0, 0.0, -0.5, 1.5, 1.0, -0.5, 0.0]);
    assert_eq!(sheet.outline(1, 0.0), [0.5, 1.0, 1.0, 0.5, 1.5, 1.0, 1.5, 0.0]);
}

#[test]
fn srgb_texels_keep_their_bytes_unless_they_must_shrink() {
    let texel = |x: u32, y: u32| [x as u8, 255 - x as u8, 7, [0, 1, 255][y as usize]];
    let (size, texels) = texture(256, 3, texel).srgb_texels(256);
    assert_eq!((size.into(), texels), ([256, 3], Vec::from_iter((0..768).map(|i| texel(i % 256, i / 256)))));

    let (size, texels) = texture(4, 2, |x, _| [RED, CLEAR, [0, 0, 0, 255], [255; 4]][x as usize]).srgb_texels(2);
    assert_eq!((size.into(), texels), ([2, 1], vec![[255, 0, 0, 128], [188, 188, 188, 255]]));
}

#[test]
fn srgb_texels_undo_premultiplying_and_clip_bright_light() {
    let light = [4.0, 0.25, 0.0, 0.5].map(half::f16::from_f32);
    let texture = Texture::new([1, 1], Texels::Linear(vec![light]), AlphaMode::Premultiplied);
    assert_eq!(texture.srgb_texels(8).1, [[255, 188, 0, 128]]);
}
