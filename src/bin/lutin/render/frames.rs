//! The frames of an animation, one after another. With `--loop` the first ones fade in from what would follow the last.

use anyhow::Result;
use lutin::{LinearPicture, Picture};

use super::pixels::{cross_fade_encoded, cross_fade_light};
use crate::{args::Render, console::Progress, show::Show};

/// The fade takes a quarter of the animation, up to this many seconds.
const LONGEST_FADE: f64 = 1.0;

#[derive(Clone, Copy)]
pub struct Timing {
    pub count: u32,
    pub fps: f64,
    loops: bool,
}

/// A kind of picture.
pub trait Frame: Sized {
    fn of(show: &mut Show) -> lutin::Result<Self>;
    /// Makes this a mix with `share` of itself.
    fn fade_in(&mut self, from: &Self, share: f32);
}

impl Frame for Picture {
    fn of(show: &mut Show) -> lutin::Result<Self> {
        show.render()
    }

    fn fade_in(&mut self, from: &Self, share: f32) {
        cross_fade_encoded(&from.rgba, &mut self.rgba, share);
    }
}

impl Frame for LinearPicture {
    fn of(show: &mut Show) -> lutin::Result<Self> {
        show.render_linear()
    }

    fn fade_in(&mut self, from: &Self, share: f32) {
        cross_fade_light(&from.rgba, &mut self.rgba, share);
    }
}

impl Timing {
    pub fn of(args: &Render) -> Self {
        let (count, fps) = match (args.duration, args.sheet) {
            (Some(duration), Some([columns, rows])) => (columns * rows, f64::from(columns * rows) / duration),
            (Some(duration), None) => (((duration * args.fps).round() as u32).max(1), args.fps),
            (None, _) => (1, args.fps),
        };
        Self { count, fps, loops: args.loops }
    }

    /// `show` must stand where the animation starts, and `another` makes a second one like it.
    pub fn frames<'a, F: Frame>(
        self,
        show: &'a mut Show,
        another: &dyn Fn() -> Result<Show>,
        task: &str,
    ) -> Result<impl Iterator<Item = Result<F>> + use<'a, F>> {
        let mut ahead = self.loops.then(|| self.at_last_frame(another()?)).transpose()?;
        let fade_frames = self.count.div_ceil(4).min((LONGEST_FADE * self.fps).ceil() as u32);
        let mut progress = Progress::new(task);
        Ok((0..self.count).map(move |index| {
            progress.update(f64::from(index) / f64::from(self.count))?;
            if index > 0 {
                show.simulate(1.0 / self.fps)?;
            }
            let mut frame = F::of(show)?;
            if let Some(ahead) = ahead.as_mut().filter(|_| index < fade_frames) {
                ahead.simulate(1.0 / self.fps)?;
                let faded = (index as f32 + 0.5) / fade_frames as f32;
                frame.fade_in(&F::of(ahead)?, faded * faded * (3.0 - 2.0 * faded));
            }
            Ok(frame)
        }))
    }

    /// It takes the same steps that the animation's frames will.
    fn at_last_frame(self, mut show: Show) -> Result<Show> {
        let mut progress = Progress::new("running ahead");
        for frame in 1..self.count {
            progress.update(f64::from(frame) / f64::from(self.count))?;
            show.simulate(1.0 / self.fps)?;
        }
        Ok(show)
    }
}
