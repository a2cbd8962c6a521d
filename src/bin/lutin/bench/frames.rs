//! An endless run of frames, at an effect's full population or around one moment of it.
//!
//! The next frame is submitted before the last has finished, as in a window. A GPU that idled between frames would
//! lower its clocks, and read slow.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use lutin::FrameReport;

use crate::failure::bad_input;
use crate::interrupt;
use crate::show::Show;
use crate::warmup::{self, SteadyState};

/// The frames that stand for one moment span this share of the time up to it, and at least three steps. Getting back to
/// the moment takes a run from the start, which is too slow to do for every frame.
const MOMENT_SHARE: f64 = 0.02;

/// Which part of an effect is timed.
#[derive(Clone, Copy)]
pub enum Stretch {
    Steady(SteadyState),
    /// From one of the effect's times to another.
    Between(f64, f64),
}

impl Stretch {
    pub fn around(moment: f64, step_rate: f64) -> Self {
        let reach = (MOMENT_SHARE / 2.0 * moment * step_rate).max(1.5);
        let first_step = (moment * step_rate - reach).round().max(0.0);
        Self::Between(first_step / step_rate, (first_step + (2.0 * reach).round()) / step_rate)
    }
}

pub struct Frame {
    pub report: FrameReport,
    /// Since the frame before it finished.
    pub wall: Duration,
    /// Whether no other frame was in flight when it was submitted. Its wall clock then includes filling the queue.
    pub follows_idle: bool,
    /// The effect's time that it shows.
    pub time: f64,
}

pub struct Frames {
    pub show: Show,
    stretch: Stretch,
    warmup_limit: Duration,
    is_warm: bool,
    /// How many were alive in the first frame after warming up; `None` until that has finished.
    full: Option<u64>,
    /// For each frame that has been submitted and has not yet been reported: its `time` and `follows_idle`.
    in_flight: VecDeque<(f64, bool)>,
    finished: VecDeque<Frame>,
    last_finish: Instant,
}

impl Frames {
    pub fn new(show: Show, stretch: Stretch, warmup_limit: Duration) -> Self {
        let (in_flight, finished) = Default::default();
        Self {
            show,
            stretch,
            warmup_limit,
            is_warm: false,
            full: None,
            in_flight,
            finished,
            last_finish: Instant::now(),
        }
    }

    /// The next frame to finish, of one step and one draw. An effect that has left its stretch is started again.
    pub fn next(&mut self) -> Result<Frame> {
        self.next_of(usize::MAX)
    }

    /// The wall clock of so many frames, from an idle device until it is idle again.
    pub fn turn(&mut self, frames: u32) -> Result<Duration> {
        self.drain()?;
        (1..=frames as usize).rev().map(|left| Ok(self.next_of(left)?.wall)).sum()
    }

    /// No more frames are put in flight than the number that is still `wanted`.
    fn next_of(&mut self, wanted: usize) -> Result<Frame> {
        // A burst on the very edge of a step may be born in the next.
        let mut may_wait = true;
        loop {
            let Some(frame) = self.finished.pop_front() else {
                if self.in_flight.len() < wanted {
                    self.submit()?
                } else {
                    self.finish_all()?
                }
                continue;
            };
            let alive = frame.report.alive();
            let is_inside = match self.stretch {
                Stretch::Between(_, end) => frame.time < end,
                Stretch::Steady(_) if self.full.is_none() && alive == 0 && std::mem::take(&mut may_wait) => continue,
                Stretch::Steady(SteadyState { fades, .. }) => {
                    let full = *self.full.get_or_insert(alive);
                    ensure!(
                        full > 0 || !fades,
                        bad_input(
                            "the effect has no live particles to time; give an emitter a rate, burst or population"
                        )
                    );
                    !fades || alive * 10 >= full * 9
                }
            };
            if is_inside {
                return Ok(frame);
            }
            self.restart()?;
            may_wait = true;
        }
    }

    /// Runs frames until the view's search for a draw path has ended, and returns the first by the path that it
    /// took.
    pub fn find_fastest_path(&mut self) -> Result<Frame> {
        self.refill()?;
        loop {
            // Starting the effect again would start the search again, so one that does not last is held still.
            if self.lasts() {
                self.submit()?;
            } else {
                self.still()?;
            }
            self.finished.clear();
            if !self.show.measure_draw_paths()? {
                self.drain()?;
                return self.next();
            }
        }
    }

    fn lasts(&self) -> bool {
        matches!(self.stretch, Stretch::Steady(SteadyState { fades: false, .. }))
    }

    /// Waits for the frames in flight, and drops their reports.
    pub fn drain(&mut self) -> Result<()> {
        self.show.world.wait()?;
        self.show.world.reports();
        self.in_flight.clear();
        self.finished.clear();
        Ok(())
    }

    /// Draws the effect at its full population without moving it on, and waits for the report.
    pub fn still(&mut self) -> Result<FrameReport> {
        interrupt::check()?;
        self.drain()?;
        self.warm_up()?;
        self.show.draw()?;
        self.show.world.wait()?;
        self.show.world.reports().pop().context("the frame finished without a report")
    }

    /// Starts the effect again if the frames in flight may have taken it past its stretch.
    pub fn refill(&mut self) -> Result<()> {
        if self.lasts() { Ok(()) } else { self.restart() }
    }

    pub fn restart(&mut self) -> Result<()> {
        self.drain()?;
        (self.is_warm, self.full) = (false, None);
        Ok(self.show.world.restart()?)
    }

    /// Returns whether it had to. The next frame then already has its step.
    fn warm_up(&mut self) -> Result<bool> {
        if self.is_warm {
            return Ok(false);
        }
        let (Stretch::Steady(SteadyState { time, .. }) | Stretch::Between(time, _)) = self.stretch;
        warmup::run_to(&mut self.show, time, self.warmup_limit, "warming up")?;
        warmup::move_between_steps(&mut self.show);
        self.is_warm = true;
        Ok(true)
    }

    fn submit(&mut self) -> Result<()> {
        interrupt::check()?;
        if !self.warm_up()? {
            warmup::advance_one_step(&mut self.show);
        }
        let is_idle = self.in_flight.is_empty();
        if is_idle {
            self.last_finish = Instant::now();
        }
        self.in_flight.push_back((self.show.world.now(), is_idle));
        self.show.draw()?;
        self.collect();
        Ok(())
    }

    fn finish_all(&mut self) -> Result<()> {
        self.show.world.wait()?;
        self.collect();
        Ok(())
    }

    /// Frames that are seen to have finished at the same moment share the time since the last.
    fn collect(&mut self) {
        let reports = self.show.world.reports();
        if !reports.is_empty() {
            let wall = std::mem::replace(&mut self.last_finish, Instant::now()).elapsed() / reports.len() as u32;
            let submitted = self.in_flight.drain(..reports.len());
            let frame = |(report, (time, follows_idle))| Frame { report, wall, follows_idle, time };
            self.finished.extend(reports.into_iter().zip(submitted).map(frame));
        }
    }
}
