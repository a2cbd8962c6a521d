//! Timing one effect at one count.

use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use lutin::{Ceilings, Effect, FrameReport, Gpu, QueueCount, Reporting, Settings};

use super::frames::{Frames, Stretch};
use super::record::{Detail, Row};
use super::turns::{Ratio, Side};
use crate::console::Progress;
use crate::cost::{self, PassCost, QueueCost, Timing};
use crate::failure::bad_input;
use crate::measured_paths::MeasuredPaths;
use crate::profile::memory::MemoryUse;
use crate::profile::nodes::NodeCost;
use crate::profile::overheads::{CpuCost, SyncCost};
use crate::show::Show;
use crate::trace::Trace;
use crate::warmup::SteadyState;

/// Without `--frames`, a row gets this long, within the bounds below.
const BUDGET: Duration = Duration::from_secs(2);
const FEWEST_FRAMES: f64 = 5.0;
const MOST_FRAMES: f64 = 500.0;
/// Untimed frames run for this long first, to touch memory and raise the GPU's clocks.
const UNTIMED: Duration = Duration::from_millis(250);
const MOST_UNTIMED_FRAMES: u32 = 5000;
/// Without `--frames`, an effect whose count is full from the start gets only this long to warm up.
const LONGEST_WARMUP: Duration = Duration::from_secs(12);
/// A comparison by turns goes on for up to this long, if its interval is still wide.
const COMPARISON_BUDGET: Duration = Duration::from_secs(10);

/// An effect at one count and sprite size.
pub struct Workload {
    pub effect: Effect,
    pub particles: u64,
    pub sprite_size: Option<u32>,
    /// The second at which to time it, in place of its full population.
    pub moment: Option<f64>,
}

pub struct Measurement<'a> {
    gpu: &'a Gpu,
    run: Frames,
    particles: u64,
    sprite_size: Option<u32>,
    moment: Option<f64>,
    frames: Option<u32>,
}

struct TimedFrames {
    reports: Vec<FrameReport>,
    wall: Timing,
    /// How far the effect had run when timing began.
    start_s: f64,
}

impl<'a> Measurement<'a> {
    pub fn new(gpu: &'a Gpu, workload: &Workload, settings: Settings, frames: Option<u32>) -> Result<Self> {
        let &Workload { ref effect, particles, sprite_size, moment } = workload;
        let steady = SteadyState::of(effect);
        let stretch = moment.map_or(Stretch::Steady(steady), |moment| Stretch::around(moment, settings.step_rate));
        let may_stop_early = steady.constant && frames.is_none() && moment.is_none();
        let warmup_limit = if may_stop_early { LONGEST_WARMUP } else { Duration::MAX };
        let run = Frames::new(Show::new(gpu, effect, settings)?, stretch, warmup_limit);
        Ok(Self { gpu, run, particles, sprite_size, moment, frames })
    }

    /// Runs untimed frames with `settings`, and returns the effect's time at the last.
    fn settle(&mut self, settings: Settings) -> Result<f64> {
        let frames = self.frames;
        // The search for a draw path goes by frames with no detail.
        self.run.show.set_settings(with_reporting(settings, Reporting::Full))?;
        // The first frame compiles the pipelines, which says nothing of how long the GPU has been busy.
        let (mut untimed, mut start_s) = (Duration::ZERO, self.run.next()?.time);
        if self.run.show.measure_draw_paths()? {
            start_s = self.run.find_fastest_path()?.time;
        }
        if settings.reporting == Reporting::Detail {
            self.run.drain()?;
            self.run.show.set_settings(settings)?;
        }
        let began = Instant::now();
        for _ in 0..frames.map_or(MOST_UNTIMED_FRAMES, |frames| frames.max(2)) {
            // An effect that fades is started again and again, which takes time that is in no frame.
            if untimed < UNTIMED && began.elapsed() < BUDGET {
                let frame = self.run.next()?;
                (untimed, start_s) = (untimed + frame.wall, frame.time);
            }
        }
        Ok(start_s)
    }

    fn time_frames(&mut self, settings: Settings) -> Result<TimedFrames> {
        let (frames, start_s) = (self.frames, self.settle(settings)?);
        let (mut reports, mut walls) = (Vec::new(), Vec::new());
        let (mut progress, start) = (Progress::new("timing"), Instant::now());
        let share = |done: f64| match frames {
            Some(frames) => done / f64::from(frames),
            None => start.elapsed().div_duration_f64(BUDGET).clamp(done / MOST_FRAMES, done / FEWEST_FRAMES),
        };
        while share(walls.len() as f64) < 1.0 {
            progress.update(share(walls.len() as f64))?;
            let frame = self.run.next()?;
            reports.push(frame.report);
            walls.push((frame.wall, frame.follows_idle));
        }
        let steady = Timing::of(walls.iter().filter(|(_, follows_idle)| !follows_idle).map(|&(wall, _)| wall));
        let wall = steady.or(Timing::of(walls.iter().map(|&(wall, _)| wall))).unwrap_or_default();
        Ok(TimedFrames { reports, wall, start_s })
    }

    /// The wall clock of the same frames on one queue. It leaves the settings as they were.
    fn wall_on_one_queue(&mut self, settings: Settings) -> Result<Timing> {
        let mut on_one_queue = settings;
        on_one_queue.queues = QueueCount::One;
        self.run.drain()?;
        let wall = self.time_frames(on_one_queue)?.wall;
        self.run.show.set_settings(settings)?;
        Ok(wall)
    }

    /// The wall clock of `other` over that of this. Each has its settings beside it.
    pub fn compare(&mut self, settings: Settings, other: &mut Self, other_settings: Settings) -> Result<Ratio> {
        for (side, settings) in [(&mut *self, settings), (&mut *other, other_settings)] {
            side.settle(settings)?;
            // From here on, both show the same moments.
            side.run.restart()?;
        }
        Ratio::by_turns(COMPARISON_BUDGET, |side, frames| match side {
            Side::Base => self.run.turn(frames),
            Side::Other => other.run.turn(frames),
        })
    }

    /// The wall clock with the detail over that without. It leaves the settings as they were.
    fn measuring_cost(&mut self, settings: Settings) -> Result<Ratio> {
        let budget = if self.frames.is_some() { Duration::from_nanos(1) } else { BUDGET };
        let ratio = Ratio::by_turns(budget, |side, frames| {
            let reporting = if side == Side::Base { Reporting::Full } else { Reporting::Detail };
            self.run.show.set_settings(with_reporting(settings, reporting))?;
            self.run.turn(frames)
        })?;
        self.run.show.set_settings(settings)?;
        Ok(ratio)
    }

    /// `ceilings` give the limits of its nodes.
    pub fn measure(&mut self, settings: Settings, ceilings: Option<&Ceilings>, trace: &mut Trace) -> Result<Row> {
        let TimedFrames { reports, wall, start_s } = self.time_frames(settings)?;
        if let Some(moment) = self.moment {
            let is_empty = reports.iter().all(|report| report.gpu.is_some() && report.alive() == 0);
            ensure!(!is_empty, bad_input(format!("no particle is alive at {moment} s; give --time another moment")));
        }
        reports.iter().for_each(|report| trace.push(report));
        let one_queue_reason = self.run.show.world.one_queue_reason();
        // A driver that gives no timestamps back, though it has them, has run nothing. That is no gain.
        let has_run = !self.gpu.info().timestamps || reports.iter().any(|report| report.gpu.is_some());
        let compares = settings.queues == QueueCount::Two && one_queue_reason.is_none() && has_run;
        let wall_on_one_queue = compares.then(|| self.wall_on_one_queue(settings)).transpose()?;

        // The memory is read first, because the copy kernel has buffers of its own.
        let (gpu_bytes, last) = (self.gpu.memory_bytes(), reports.last().context("no frame was timed")?);
        let mut detail = None;
        if settings.reporting == Reporting::Detail {
            detail = Some(Detail {
                memory: MemoryUse::of(self.run.show.world.memory(), last),
                measuring_cost: self.measuring_cost(settings)?,
                synchronization: SyncCost::of(&reports),
                cpu: CpuCost::of(&reports),
            });
        }
        let all_particles = self.particles * u64::from(settings.instances);
        let copy_ms = cost::milliseconds(self.run.show.world.time_copy(all_particles.try_into()?)?);
        let mut alive: Vec<_> = reports.iter().map(FrameReport::alive).collect();
        alive.sort_unstable();
        let (fragments, untrimmed_fragments) = self.fragments(last)?;
        self.run.drain()?;
        Ok(Row {
            effect: self.run.show.effect().name().to_owned(),
            particles: self.particles,
            instances: Some(settings.instances),
            sprite_size: self.sprite_size,
            time_s: self.moment,
            alive: alive[alive.len() / 2],
            dropped: last.dropped(),
            draw: last.draw.to_string(),
            requested_draw: Some(settings.draw.to_string()),
            measured_paths: MeasuredPaths::of(&self.run.show),
            sim: settings.simulation.to_string(),
            frames: reports.len(),
            start_s: (start_s * 1e6).round() / 1e6,
            isolated_passes: Some(last.passes_are_isolated),
            passes: PassCost::of(&reports),
            gpu: Timing::of(reports.iter().filter_map(|report| report.gpu)),
            cpu: Timing::of(reports.iter().map(|report| report.cpu)),
            wall,
            queues: QueueCost::of(&reports),
            wall_on_one_queue,
            one_queue_reason: one_queue_reason.map(String::from),
            gpu_bytes,
            copy_ms,
            dispatches: Some(last.dispatches),
            draws: Some(last.draws),
            barriers: Some(last.barriers()),
            rasterized: last.rasterized,
            splatted: last.splatted,
            tiled: Some(last.tiled),
            fragments,
            untrimmed_fragments,
            nodes: detail.is_some().then(|| NodeCost::of(&reports, ceilings)),
            detail,
            ceilings: Vec::new(),
            against: None,
        })
    }

    /// The fragments of one frame, and those of the same particles as whole quads.
    fn fragments(&mut self, last: &FrameReport) -> Result<(Option<u64>, Option<u64>)> {
        let mut settings = self.run.show.settings();
        if !settings.trim || last.fragments.unwrap_or(0) == 0 {
            return Ok((last.fragments, None));
        }
        self.run.refill()?;
        let trimmed = self.run.still()?.fragments;
        settings.trim = false;
        self.run.show.set_settings(settings)?;
        Ok((trimmed, self.run.still()?.fragments))
    }
}

fn with_reporting(mut settings: Settings, reporting: Reporting) -> Settings {
    settings.reporting = reporting;
    settings
}
