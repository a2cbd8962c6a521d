//! Cost against count, measured in the live window a little each frame.

use std::time::Duration;

use anyhow::Result;
use lutin::{Effect, FrameReport};

use super::recent_frames::STALE_REPORTS;
use crate::cost::{self, PassCost, Timing};
use crate::show::Show;
use crate::units;
use crate::warmup::{self, SteadyState};

const FIRST_COUNT: u64 = 1 << 10;
const LAST_COUNT: u64 = 1 << 22;
const GROWTH: u64 = 4;
const TIMED_FRAMES: usize = 7;
/// Past this, the next count would leave the window too slow to answer.
const SLOWEST_FRAME_MS: f64 = 200.0;
const SHORTEST_SLICE: Duration = Duration::from_millis(30);

pub struct Sample {
    pub particles: u64,
    pub passes: Vec<PassCost>,
    /// The median of [`cost::frame_time`].
    pub frame_ms: f64,
}

#[derive(Default)]
pub struct Sweep {
    pub samples: Vec<Sample>,
    run: Option<Run>,
}

struct Run {
    /// The effect to put back.
    original: Effect,
    particles: u64,
    /// The time to reach before timing starts.
    warm_until: Option<f64>,
    reports: Vec<FrameReport>,
}

/// The frame rates whose loss a sweep reports.
pub const RATES: [u32; 2] = [144, 60];

impl Sweep {
    /// Says at which count so many frames a second are lost. `None` before the first sample.
    pub fn loss_of(&self, rate: u32) -> Option<String> {
        let budget_ms = 1000.0 / f64::from(rate);
        let kept = self.samples.iter().rposition(|sample| sample.frame_ms <= budget_ms).map_or(0, |last| last + 1);
        Some(match self.samples.split_at(kept) {
            ([], []) => return None,
            ([], [first, ..]) => format!("{rate} fps is lost even at {}", units::count(first.particles)),
            ([.., last], []) => format!("{rate} fps holds up to {}", units::count(last.particles)),
            ([.., under], [over, ..]) => {
                // A frame's time is a fixed part, and a part for each particle.
                let along = (budget_ms - under.frame_ms) / (over.frame_ms - under.frame_ms);
                let count = under.particles as f64 + along * (over.particles - under.particles) as f64;
                let unit = 10_f64.powf(count.log10().floor() - 1.0);
                format!("{rate} fps is lost at about {}", units::grouped(((count / unit).round() * unit) as u64))
            }
        })
    }

    /// The count that is being measured.
    pub fn current(&self) -> Option<u64> {
        self.run.as_ref().map(|run| run.particles)
    }

    /// The effect as it was before a running sweep changed its count.
    pub fn original(&self) -> Option<&Effect> {
        self.run.as_ref().map(|run| &run.original)
    }

    pub fn start(&mut self, show: &mut Show) -> Result<()> {
        self.samples.clear();
        self.run = Some(Run::new(show.effect().clone(), FIRST_COUNT, show)?);
        Ok(())
    }

    /// Puts the effect back as it was, if a sweep is running.
    pub fn stop(&mut self, show: &mut Show) -> Result<()> {
        if let Some(run) = self.run.take() {
            show.set_effect(&run.original)?;
            show.world.restart()?;
        }
        Ok(())
    }

    pub fn is_warming_up(&self) -> bool {
        self.run.as_ref().is_some_and(|run| run.warm_until.is_some())
    }

    /// Starts the timing of this count again.
    pub fn discard_reports(&mut self) {
        self.run.iter_mut().for_each(|run| run.reports.clear());
    }

    pub fn record(&mut self, report: &FrameReport) {
        if let Some(run) = self.run.as_mut().filter(|run| run.warm_until.is_none()) {
            run.reports.push(report.clone());
        }
    }

    /// Does one frame's share of the work, which is at most about half of a slow frame.
    pub fn advance(&mut self, show: &mut Show, last_frame: Duration) -> Result<()> {
        let Some(run) = &mut self.run else { return Ok(()) };
        if let Some(time) = run.warm_until {
            if warmup::run_toward(show, time, SHORTEST_SLICE.max(last_frame / 2))? {
                run.warm_until = None;
                warmup::move_between_steps(show);
            }
        } else if run.reports.len() < STALE_REPORTS + TIMED_FRAMES {
            warmup::advance_one_step(show);
        } else {
            let passes = PassCost::of(&run.reports[STALE_REPORTS..]);
            let frame_ms =
                Timing::of(run.reports[STALE_REPORTS..].iter().map(cost::frame_time)).unwrap_or_default().median_ms;
            self.samples.push(Sample { particles: run.particles, passes, frame_ms });
            let go_on = run.particles < LAST_COUNT && frame_ms < SLOWEST_FRAME_MS;
            // A count that the device refuses is the sweep's natural end.
            match go_on.then(|| Run::new(run.original.clone(), run.particles * GROWTH, show)) {
                Some(Ok(next)) => *run = next,
                _ => self.stop(show)?,
            }
        }
        Ok(())
    }
}

impl Run {
    fn new(original: Effect, particles: u64, show: &mut Show) -> Result<Self> {
        let mut effect = original.clone();
        effect.set_population(particles)?;
        show.set_effect(&effect)?;
        show.world.restart()?;
        Ok(Self { original, particles, warm_until: Some(SteadyState::of(&effect).time), reports: Vec::new() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rate_is_lost_where_the_line_between_two_counts_crosses_its_time() {
        // Each frame takes 2 ms, and 1 ms more for every 10,000 particles.
        let sweep = |counts: &[u64]| {
            let sample = |&particles| Sample { particles, passes: Vec::new(), frame_ms: 2.0 + particles as f64 / 1e4 };
            Sweep { samples: counts.iter().map(sample).collect(), run: None }
        };
        let losses = RATES.map(|rate| sweep(&[1 << 14, 1 << 16, 1 << 18]).loss_of(rate).unwrap());
        assert_eq!(losses, ["144 fps is lost at about 49,000", "60 fps is lost at about 150,000"]);
        let losses = RATES.map(|rate| sweep(&[1 << 16, 1 << 17]).loss_of(rate).unwrap());
        assert_eq!(losses, ["144 fps is lost even at 64k", "60 fps holds up to 128k"]);
        assert_eq!(sweep(&[]).loss_of(60), None);
    }
}
