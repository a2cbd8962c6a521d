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
