//! Arithmetic on pixels: mixing two pictures, and turning linear, premultiplied light into what a file stores.

use std::collections::VecDeque;

use half::f16;

use crate::args::Alpha;

/// A pixel as a file stores it: sRGB bytes for PNG, and linear half floats for EXR.
pub trait Stored: Copy + Default {
    fn of(light: [f32; 4], alpha: Alpha) -> Self;
    fn is_invisible(self) -> bool;
    fn with_color_of(self, other: Self) -> Self;
}

/// Straight alpha cannot express additive light, so a glowing pixel gets the smallest alpha that can carry its colour.
fn carrying_alpha(light: [f32; 4]) -> f32 {
    light.into_iter().fold(0.0, f32::max).min(1.0)
}

impl Stored for [u8; 4] {
    fn of(light: [f32; 4], alpha: Alpha) -> Self {
        let byte = |light: f32| (255.0 * encode_srgb(light.min(1.0))).round() as u8;
        let [red, green, blue, cover] = light;
        let cover = (255.0 * cover).round();
        if alpha == Alpha::Premultiplied {
            return [byte(red), byte(green), byte(blue), cover as u8];
        }
        // The colour is divided by alpha as its eight bits will hold it.
        let brightest = carrying_alpha([red, green, blue, 0.0]);
        let alpha = cover.max(if byte(brightest) == 0 { 0.0 } else { (255.0 * brightest).ceil() });
        let [red, green, blue] = [red, green, blue].map(|light| byte(255.0 * light / alpha.max(1.0)));
        [red, green, blue, alpha as u8]
    }

    fn is_invisible(self) -> bool {
        self[3] == 0
    }

    fn with_color_of(self, [red, green, blue, _]: Self) -> Self {
        [red, green, blue, self[3]]
    }
}

impl Stored for [f16; 4] {
    fn of(light: [f32; 4], alpha: Alpha) -> Self {
        let ([red, green, blue, _], carrier) = (light, carrying_alpha(light));
        match alpha {
            Alpha::Straight if carrier > 0.0 => [red / carrier, green / carrier, blue / carrier, carrier],
            _ => light,
        }
        .map(f16::from_f32)
    }

    fn is_invisible(self) -> bool {
        self[3] == f16::ZERO
    }

    fn with_color_of(self, [red, green, blue, _]: Self) -> Self {
        [red, green, blue, self[3]]
    }
}

pub fn stored<P: Stored>(light: &[[f32; 4]], width: u32, alpha: Alpha) -> Vec<P> {
    let mut pixels: Vec<_> = light.iter().map(|&light| P::of(light, alpha)).collect();
    if alpha == Alpha::Straight {
        spread_colors(&mut pixels, width as usize);
    }
    pixels
}

/// Gives each invisible pixel the colour of the nearest visible one. A texture filter mixes straight colours without
/// regard to alpha, so black there would show as a dark fringe.
fn spread_colors<P: Stored>(pixels: &mut [P], width: usize) {
    let mut has_color: Vec<_> = pixels.iter().map(|pixel| !pixel.is_invisible()).collect();
    let mut frontier: VecDeque<_> = (0..pixels.len()).filter(|&index| has_color[index]).collect();
    while let Some(index) = frontier.pop_front() {
        let left = (index % width > 0).then(|| index - 1);
        let right = (index % width + 1 < width).then_some(index + 1);
        let below = Some(index + width).filter(|&below| below < pixels.len());
        for next in [left, right, index.checked_sub(width), below].into_iter().flatten() {
            if !std::mem::replace(&mut has_color[next], true) {
                pixels[next] = pixels[next].with_color_of(pixels[index]);
                frontier.push_back(next);
            }
        }
    }
}

fn encode_srgb(light: f32) -> f32 {
    if light <= 0.003_130_8 { 12.92 * light } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 }
}

fn decode_srgb(encoded: f32) -> f32 {
    if encoded <= 0.04045 { encoded / 12.92 } else { ((encoded + 0.055) / 1.055).powf(2.4) }
}

/// Makes `to` a mix with `share` of itself.
pub fn cross_fade_light(from: &[[f32; 4]], to: &mut [[f32; 4]], share: f32) {
    for (from, to) in from.as_flattened().iter().zip(to.as_flattened_mut()) {
        *to = from + (*to - from) * share;
    }
}

/// The same for an ordinary picture. Light is mixed, and not encoded values, so the fade does not dim.
pub fn cross_fade_encoded(from: &[u8], to: &mut [u8], share: f32) {
    // A pixel's light is what a viewer shows of it over black.
    let light = |pixel: &[u8; 4], channel: usize| {
        decode_srgb(f32::from(pixel[channel]) * f32::from(pixel[3]) / (255.0 * 255.0))
    };
    let mix = |from: f32, to: f32| from + (to - from) * share;
    for (from, to) in from.as_chunks().0.iter().zip(to.as_chunks_mut().0).filter(|(from, to)| from != to) {
        let encoded = [0, 1, 2].map(|channel| 255.0 * encode_srgb(mix(light(from, channel), light(to, channel))));
        let alpha = encoded.into_iter().fold(mix(from[3].into(), to[3].into()), f32::max).round();
        let [red, green, blue] = encoded.map(|value| (255.0 * value / alpha.max(1.0)).round() as u8);
        *to = [red, green, blue, alpha as u8];
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fade_mixes_light_and_keeps_what_does_not_change() {
        let mut to = [0, 0, 0, 255, 9, 99, 199, 50, 0, 0, 0, 0];
        cross_fade_encoded(&[255, 255, 255, 255, 9, 99, 199, 50, 255, 0, 0, 255], &mut to, 0.5);
        // Half of white's light is 188 in sRGB.
        assert_eq!(to, [188, 188, 188, 255, 9, 99, 199, 50, 254, 0, 0, 188]);
    }

    #[test]
    fn invisible_pixels_take_the_nearest_straight_colour() {
        let light = [[0.2, 0.0, 0.0, 0.2], [0.0; 4], [0.0; 4], [0.0; 4], [0.0; 4], [0.0, 0.0, 1.0, 0.0]];
        let (red, blue) = ([255, 0, 0, 0], [0, 0, 255, 0]);
        let expected = [[255, 0, 0, 51], red, blue, red, blue, [0, 0, 255, 255]];
        assert_eq!(stored::<[u8; 4]>(&light, 3, Alpha::Straight), expected);
    }
}
