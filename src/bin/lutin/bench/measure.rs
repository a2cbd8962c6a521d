//! Timing one effect at one count.

use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use lutin::{Effect, FrameReport, Gpu, Renderer, Settings};

use super::record::Row;
use crate::console::Progress;
use crate::cost::{self, PassCost, Timing};
use crate::failure::bad_input;
use crate::interrupt;
use crate::warmup::{self, SteadyState};

/// Without `--frames`, a row gets this long, within the bounds below.
const BUDGET: Duration = Duration::from_secs(2);
const FEWEST_FRAMES: f64 = 5.0;
const MOST_FRAMES: f64 = 500.0;
/// Untimed frames run for this long first, to compile pipelines, touch memory and raise the GPU's clocks.
const UNTIMED: Duration = Duration::from_millis(250);
/// Without `--frames`, an effect whose count is full from the start gets only this long to warm up.
const LONGEST_WARMUP: Duration = Duration::from_secs(12);

pub struct Measurement<'a> {
    gpu: &'a Gpu,
    renderer: Renderer,
    particles: u64,
    steady: SteadyState,
    time_limit: Duration,
    frames: Option<u32>,
    /// How many were alive in the first frame after warming up; `None` until that has happened.
    full: Option<u64>,
}

impl<'a> Measurement<'a> {
    pub fn new(gpu: &'a Gpu, effect: &Effect, particles: u64, settings: Settings, frames: Option<u32>) -> Result<Self> {
        let renderer = Renderer::new(gpu, effect, settings)?;
        let steady = SteadyState::of(effect);
        let time_limit = if steady.constant && frames.is_none() { LONGEST_WARMUP } else { Duration::MAX };
        Ok(Self { gpu, renderer, particles, steady, time_limit, frames, full: None })
    }

    pub fn measure(&mut self, settings: Settings) -> Result<Row> {
        let frames = self.frames;
        self.renderer.set_settings(settings)?;
        let mut untimed = Duration::ZERO;
        for _ in 0..frames.unwrap_or(MOST_FRAMES as u32).max(2) {
            if untimed < UNTIMED {
                untimed += self.frame()?.1;
            }
        }

        let start_s = (self.renderer.time() * 1e6).round() / 1e6;
        let (mut reports, mut walls) = (Vec::new(), Vec::new());
        let (mut progress, start) = (Progress::new("timing"), Instant::now());
        let share = |done: f64| match frames {
            Some(frames) => done / f64::from(frames),
            None => start.elapsed().div_duration_f64(BUDGET).clamp(done / MOST_FRAMES, done / FEWEST_FRAMES),
        };
        while share(walls.len() as f64) < 1.0 {
            progress.update(share(walls.len() as f64))?;
            let (report, wall) = self.frame()?;
            reports.push(report);
            walls.push(wall);
        }
        let mut alive: Vec<_> = reports.iter().map(FrameReport::alive).collect();
        alive.sort_unstable();
        let last = reports.last().context("no frame was timed")?;
        Ok(Row {
            effect: self.renderer.effect().name().to_owned(),
            particles: self.particles,
            alive: alive[alive.len() / 2],
            dropped: last.dropped(),
            draw: last.draw.to_string(),
            requested_draw: Some(settings.draw.to_string()),
            sim: settings.simulation.to_string(),
            frames: reports.len(),
            start_s,
            passes: PassCost::of(&reports),
            gpu: Timing::of(reports.iter().filter_map(|report| report.gpu)),
            cpu: Timing::of(reports.iter().map(|report| report.cpu)),
            wall: Timing::of(walls).unwrap_or_default(),
            // Read first, because the copy kernel below has buffers of its own.
            gpu_bytes: self.gpu.memory_bytes(),
            copy_ms: cost::milliseconds(self.renderer.time_copy(self.particles.try_into()?)?),
            rasterized: last.rasterized,
            splatted: last.splatted,
            fragments: last.fragments,
            untrimmed_fragments: self.untrimmed_fragments(last)?,
        })
    }

    /// One step and one draw at the full population. An effect that has faded is started again.
    fn frame(&mut self) -> Result<(FrameReport, Duration)> {
        // A burst on the very edge of a step may be born in the next.
        let mut may_wait = true;
        loop {
            if self.full.is_none() {
                warmup::run_to(&mut self.renderer, self.steady.time, self.time_limit, "warming up")?;
            }
            let start = Instant::now();
            self.renderer.step();
            let report = self.draw()?;
            let wall = start.elapsed();
            if self.full.is_none() && report.alive() == 0 && std::mem::take(&mut may_wait) {
                continue;
            }
            let full = *self.full.get_or_insert(report.alive());
            ensure!(
                full > 0 || !self.steady.fades,
                bad_input("the effect has no live particles to time; give an emitter a rate, burst or population")
            );
            if !self.steady.fades || report.alive() * 10 >= full * 9 {
                return Ok((report, wall));
            }
            self.renderer.restart()?;
            self.full = None;
        }
    }

    fn draw(&mut self) -> Result<FrameReport> {
        interrupt::check()?;
        self.renderer.draw()?;
        self.renderer.wait()?;
        self.renderer.reports().pop().context("the frame finished without a report")
    }

    /// Draws the particles of the `last` frame again as whole quads.
    fn untrimmed_fragments(&mut self, last: &FrameReport) -> Result<Option<u64>> {
        let mut settings = self.renderer.settings();
        if !settings.trim || last.fragments.unwrap_or(0) == 0 {
            return Ok(None);
        }
        settings.trim = false;
        self.renderer.set_settings(settings)?;
        Ok(self.draw()?.fragments)
    }
}
