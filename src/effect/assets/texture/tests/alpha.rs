//! Premultiplied alpha, and alpha from brightness.

use half::f16;

use super::*;

const FROM_BRIGHTNESS: Alpha = Alpha { from_brightness: true, ..STRAIGHT };

/// What the GPU is given for a texture of one texel.
fn uploaded(texel: [u8; 4], alpha: Alpha) -> Vec<u8> {
    Sheet { texture: &texture(1, 1, |_, _| texel), grid: [1, 1], alpha }
        .cell_mips(0, [1, 1], TexelFormat::Srgb8)
        .remove(0)
}

#[test]
fn premultiplied_art_gives_the_same_texels_as_its_straight_original() {
    // Multiples of five lose nothing when they are multiplied by fifths.
    for (fifths, value) in (0..=5).flat_map(|fifths| (0..=255).step_by(5).map(move |value| (fifths, value))) {
        let (alpha, multiplied) = (51 * fifths, value / 5 * fifths);
        let straight = uploaded([value, 0, 255, alpha], STRAIGHT);
        assert_eq!(uploaded([multiplied, 0, alpha, alpha], PREMULTIPLIED), straight, "{value} at {alpha}");
    }
}

#[test]
fn colour_beyond_alpha_is_added_light() {
    assert_eq!(uploaded([200, 100, 1, 0], PREMULTIPLIED), [200, 100, 1, 0]);
    for alpha in 0..=255 {
        let light = Vec::from_iter((0..=255).map(|red| PREMULTIPLIED.premultiply_srgb([red, 0, 0, alpha]).x));
        assert!(light.is_sorted_by(|a, b| a < b) && light[255] <= 1.0, "at {alpha}");
    }
}

#[test]
fn floats_are_multiplied_only_if_straight() {
    let texel = [8.0, 0.5, 0.0, 0.25].map(f16::from_f32);
    assert_eq!(STRAIGHT.premultiply_linear(texel), Vec4::new(2.0, 0.125, 0.0, 0.25));
    assert_eq!(PREMULTIPLIED.premultiply_linear(texel), Vec4::new(8.0, 0.5, 0.0, 0.25));
    assert_eq!(FROM_BRIGHTNESS.premultiply_linear(texel), Vec4::new(2.0, 0.125, 0.0, 1.0));
}

#[test]
fn alpha_from_brightness_changes_only_alpha() {
    for value in 0..=255 {
        assert_eq!(uploaded([value / 2, value, 0, 255], FROM_BRIGHTNESS)[..3], [value / 2, value, 0]);
    }
    // 188 in sRGB is half of the light.
    assert_eq!(uploaded([30, 0, 188, 255], FROM_BRIGHTNESS), [30, 0, 188, 128]);
    assert_eq!(uploaded([0, 0, 0, 255], FROM_BRIGHTNESS), [0; 4]);
    assert_eq!(uploaded(CLEAR, FROM_BRIGHTNESS), [0; 4]);
}

#[test]
fn outlines_follow_the_way_that_alpha_is_read() {
    let outline = |left: [u8; 4], right: [u8; 4], alpha, cutoff| {
        let texture = &texture(2, 1, |x, _| [left, right][x as usize]);
        let [to_right, _, to_left, ..] = Sheet { texture, grid: [1, 1], alpha }.outline(0, cutoff);
        [-to_left, to_right]
    };
    assert_eq!(outline(RED, CLEAR, STRAIGHT, 0.0), [-1.0, 0.0]);
    assert_eq!(outline(RED, CLEAR, PREMULTIPLIED, 0.0), [-1.0, 1.0]);
    // The shader discards added light too, once there is a cutoff.
    assert_eq!(outline(RED, CLEAR, PREMULTIPLIED, 0.1), [-1.0, 0.0]);
    let (black, faint) = ([0, 0, 0, 255], [0, 0, 1, 255]);
    assert_eq!(outline(black, faint, STRAIGHT, 0.0), [-1.0, 1.0]);
    assert_eq!(outline(black, faint, FROM_BRIGHTNESS, 0.0), [0.0, 1.0]);
    assert_eq!(outline(RED, faint, FROM_BRIGHTNESS, 0.5), [-1.0, 0.0]);
}
