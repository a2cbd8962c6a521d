//! Simulating and drawing with no display.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use glam::UVec2;

use super::state::Renderer;
use crate::{
    error::{Error, Result},
    interface::Particle,
    passes::copy,
    report::PendingReport,
    shaders::max_paged_bytes,
    view::TargetCache,
    vulkan::{Buffer, Contents, FrameGraph, Image},
    world::bytes_in_planes,
};

/// A frame that draws off screen, and has not been submitted yet.
pub(super) struct OffscreenFrame {
    pub graph: FrameGraph,
    pub report: PendingReport,
    pub output: Arc<Image>,
}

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
            // On a host's device this fails, before the clock has changed.
            this.submitter.wait_for_free_frame()?;
            this.world.clock.run(seconds);
            this.catch_up(0, this.settings.size.into())
        })
    }

    /// Submits a frame that is drawn off screen, for its [report](Self::reports). It waits only until a frame
    /// [is free](Self::wait_for_free_frame).
    pub fn draw(&mut self) -> Result<()> {
        self.guarded(|this| {
            let OffscreenFrame { graph, report, .. } = this.build_offscreen(this.settings.size.into())?;
            this.submitter.submit(graph, None, Some(report))
        })
    }

    /// Waits until fewer than [`Settings::frames_in_flight`](crate::Settings) frames are unfinished. Drawing does that
    /// anyway. A program that does it first, and then reads its input, shows that input sooner.
    pub fn wait_for_free_frame(&mut self) -> Result<()> {
        self.guarded(|this| this.submitter.wait_for_free_frame())
    }

    /// Waits until every frame has finished.
    pub fn wait(&mut self) -> Result<()> {
        self.guarded(|this| this.submitter.wait_for_all())
    }

    /// Draws a frame and reads it back.
    pub fn render(&mut self) -> Result<Picture> {
        self.guarded(|this| {
            let frame = this.build_offscreen(this.settings.size.into())?;
            this.read_picture(frame)
        })
    }

    pub(super) fn build_offscreen(&mut self, size: UVec2) -> Result<OffscreenFrame> {
        self.catch_up(self.world.steps_per_frame(), size)?;
        let mut graph = self.submitter.begin_frame()?;
        let output = self.view.cache.image("picture", TargetCache::PICTURE, size)?;
        let report = self.build_picture(&mut graph, &output)?;
        Ok(OffscreenFrame { graph, report, output })
    }

    pub(super) fn read_picture(
        &mut self,
        OffscreenFrame { mut graph, report, output }: OffscreenFrame,
    ) -> Result<Picture> {
        let pixels = graph.read_back(&output);
        let rgba = self.submitter.run(graph, Some(report), |results| results.read(&pixels))?;
        Ok(Picture { size: output.shape.size.into(), rgba })
    }

    /// A baseline for other timings: the median time of a plain kernel that copies 32 bytes for each of `particles`.
    /// Where the device has no timestamps, it is timed by the CPU's clock.
    ///
    /// The copies follow each other with no gap, and only the last few count, because an idle GPU lowers its clocks.
    pub fn time_copy(&mut self, particles: u32) -> Result<Duration> {
        const SHORTEST_RUN: Duration = Duration::from_millis(100);
        const WARM_UPS: usize = 2;
        const RUNS: usize = 9;
        let most = max_paged_bytes(&self.gpu.device) / Particle::STATE_BYTES;
        if u64::from(particles) > most {
            return Err(Error::input(format!("this device can copy at most {most} particles")));
        }
        let bytes = bytes_in_planes(particles.max(1), Particle::STATE_BYTES);
        let buffer = |name| Buffer::new(&self.gpu.device, name, bytes, Contents::Zeros);
        let sides = [buffer("copy A")?, buffer("copy B")?];
        self.guarded(|this| {
            this.submitter.wait_for_all()?;
            let (began, mut times) = (Instant::now(), Vec::new());
            let (mut last_finish, [mut from, mut to]) = (began, sides.each_ref());
            while times.len() < WARM_UPS + RUNS || began.elapsed() < SHORTEST_RUN {
                let mut graph = this.submitter.new_graph();
                copy::add_nodes(&mut graph, from, to, particles.max(1));
                (from, to) = (to, from);
                this.submitter.submit(graph, None, None)?;
                this.submitter.wait_and_read(1, |results| {
                    let timed = results.passes.iter().find(|it| it.pass == copy::PASS).and_then(|it| it.length());
                    let interval = std::mem::replace(&mut last_finish, Instant::now()).elapsed();
                    times.push(timed.unwrap_or(interval));
                })?;
            }
            this.submitter.wait_for_all()?;
            let first_counted = times.len() - RUNS;
            Ok(*times[first_counted..].select_nth_unstable(RUNS / 2).1)
        })
    }
}
