//! Simulating and drawing with no display.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use glam::UVec2;

use super::{Draft, Renderer};
use crate::{
    Error, Result,
    gpu::{Buffer, Contents, Frame, Image, Pass},
    passes::copy,
    scene::Targets,
};

/// The pixels of a frame.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Picture {
    /// Width and height.
    pub size: [u32; 2],
    /// Rows from the top, in sRGB with straight alpha.
    pub rgba: Vec<u8>,
}

impl Renderer {
    /// Runs the effect for `seconds`, drawing nothing. What is left after whole steps becomes a shorter one.
    pub fn simulate(&mut self, seconds: f64) -> Result<()> {
        if !(0.0..=1e6).contains(&seconds) {
            return Err(Error::input(format!("cannot simulate {seconds} seconds; give from 0 to 1000000")));
        }
        self.guarded(|this| {
            this.wait_for_room()?;
            this.clock.run(seconds);
            this.catch_up(0, this.settings.size.into())
        })
    }

    /// Submits a frame that is drawn off screen, for its [report](Self::reports). It waits only for the frame before last.
    pub fn draw(&mut self) -> Result<()> {
        self.guarded(|this| {
            let (frame, draft, _) = this.record_offscreen(this.settings.size.into())?;
            this.submit(frame, None, Some(draft))
        })
    }

    /// Waits until every frame has finished.
    pub fn wait(&mut self) -> Result<()> {
        self.guarded(|this| this.finish(|_| ()))
    }

    /// Draws a frame and reads it back.
    pub fn render(&mut self) -> Result<Picture> {
        self.guarded(|this| {
            let (frame, draft, output) = this.record_offscreen(this.settings.size.into())?;
            this.read_picture(frame, draft, &output)
        })
    }

    pub(super) fn record_offscreen(&mut self, size: UVec2) -> Result<(Frame, Draft, Arc<Image>)> {
        self.catch_up(self.steps_per_frame(), size)?;
        let mut frame = self.begin_frame()?;
        let output = self.targets.image("picture", Targets::PICTURE, size)?;
        let draft = self.record_picture(&mut frame, &output)?;
        Ok((frame, draft, output))
    }

    pub(super) fn read_picture(&mut self, mut frame: Frame, draft: Draft, output: &Arc<Image>) -> Result<Picture> {
        let pixels = frame.read_back(output);
        self.submit(frame, None, Some(draft))?;
        Ok(Picture { size: output.shape.size.into(), rgba: self.finish(|finished| finished.read(&pixels))? })
    }

    /// The yardstick for other timings: the median time of a plain kernel that copies 32 bytes for each of `particles`.
    /// Where the device has no timestamps, it is timed by the clock.
    pub fn time_copy(&mut self, particles: u32) -> Result<Duration> {
        const WARM_UPS: usize = 2;
        const RUNS: usize = 9;
        let bytes = 32 * u64::from(particles.max(1));
        if bytes > self.device.max_paged_bytes() {
            return Err(Error::input(format!(
                "this device can copy at most {} particles",
                self.device.max_paged_bytes() / 32
            )));
        }
        let buffer = |name| Buffer::new(&self.device, name, bytes, Contents::Zeros);
        let sides = [buffer("copy A")?, buffer("copy B")?];
        self.guarded(|this| {
            this.finish(|_| ())?;
            let mut times = Vec::new();
            for run in 0..WARM_UPS + RUNS {
                let mut frame = this.begin_frame()?;
                copy::record(&mut frame, &sides[run % 2], &sides[1 - run % 2]);
                let began = Instant::now();
                let timed =
                    this.run(frame, |finished| finished.passes.iter().find(|(pass, _)| *pass == Pass::Copy)?.1)?;
                times.push(timed.unwrap_or(began.elapsed()));
            }
            Ok(*times[WARM_UPS..].select_nth_unstable(RUNS / 2).1)
        })
    }
}
