//! `--loop`: hides the seam of an animation by fading from what would follow its last frame into its first frames.

use anyhow::Result;
use lutin::Picture;

use crate::show::Show;

/// The fade takes a quarter of the animation, up to this many seconds.
const LONGEST_FADE: f64 = 1.0;

/// The frames that would follow the last one.
pub struct Continuation {
    /// A second run of the same effect, one whole animation ahead.
    show: Show,
    fps: f64,
    fade_frames: u32,
}

impl Continuation {
    /// `show` must stand where the animation starts. It takes the same steps that the animation's frames will.
    pub fn new(mut show: Show, frames: u32, fps: f64, mut on_progress: impl FnMut(f64) -> Result<()>) -> Result<Self> {
        for frame in 1..frames {
            on_progress(f64::from(frame) / f64::from(frames))?;
            show.simulate(1.0 / fps)?;
        }
        Ok(Self { show, fps, fade_frames: frames.div_ceil(4).min((LONGEST_FADE * fps).ceil() as u32) })
    }

    /// Frame number `index` of the loop, given the plain one. Frames must be asked for in order.
    pub fn fade_into(&mut self, index: u32, mut picture: Picture) -> Result<Picture> {
        if index < self.fade_frames {
            self.show.simulate(1.0 / self.fps)?;
            let progress = (index as f32 + 0.5) / self.fade_frames as f32;
            let share = progress * progress * (3.0 - 2.0 * progress);
            cross_fade(&self.show.render()?.rgba, &mut picture.rgba, share);
        }
        Ok(picture)
    }
}

/// Makes `to` a mix with `share` of itself. Light is mixed, and not encoded values, so the fade does not dim.
fn cross_fade(from: &[u8], to: &mut [u8], share: f32) {
    // A pixel's light is what a viewer shows of it over black.
    let light = |pixel: &[u8; 4], channel: usize| {
        let encoded = f32::from(pixel[channel]) * f32::from(pixel[3]) / (255.0 * 255.0);
        if encoded <= 0.04045 { encoded / 12.92 } else { ((encoded + 0.055) / 1.055).powf(2.4) }
    };
    let encode = |light: f32| if light <= 0.003_130_8 { 12.92 * light } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 };
    let mix = |from: f32, to: f32| from + (to - from) * share;
    for (from, to) in from.as_chunks().0.iter().zip(to.as_chunks_mut().0).filter(|(from, to)| from != to) {
        let encoded = [0, 1, 2].map(|channel| 255.0 * encode(mix(light(from, channel), light(to, channel))));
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
        cross_fade(&[255, 255, 255, 255, 9, 99, 199, 50, 255, 0, 0, 255], &mut to, 0.5);
        // Half of white's light is 188 in sRGB.
        assert_eq!(to, [188, 188, 188, 255, 9, 99, 199, 50, 254, 0, 0, 188]);
    }
}
