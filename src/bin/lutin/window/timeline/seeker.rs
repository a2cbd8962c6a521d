//! Brings the world to a moment: back to a checkpoint or to the start if need be, and then forward by whole steps.
//!
//! Those are the steps that `lutin render --time` takes, so they give the same bytes.

use std::time::{Duration, Instant};

use anyhow::Result;
use lutin::{Checkpoint, Effect, ErrorKind};

use super::{checkpoints::Checkpoints, step::Step};
use crate::show::Show;

/// Checkpoints are made this many seconds apart, but with at least so many steps between them.
const SPACING: f64 = 0.25;
const LEAST_SPACING: i64 = 15;
const MOST_STEPS_AT_ONCE: i64 = 32;

/// How the world has come to be as it is.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Run {
    /// By whole steps of the effect as it is now, up to this one. Steps that are due count as taken.
    Exact(Step),
    /// The same, and then by a shorter step to this time. Further steps would not be those of an unbroken run.
    BetweenSteps(f64),
    /// Through something that a run from the start would not repeat, such as an edit while it played.
    Live,
}

pub struct Seeker {
    pub checkpoints: Checkpoints<Checkpoint>,
    run: Run,
    /// The time that it is on its way to.
    target: Option<f64>,
    /// It grows with the device's speed, so that what is still in flight at the end of a slice stays short.
    steps_at_once: i64,
}

impl Seeker {
    /// For a world that has just started.
    pub fn new(most_bytes: u64, step_rate: f64) -> Self {
        let checkpoints = Checkpoints::new(most_bytes, Step::nearest(SPACING, step_rate).0.max(LEAST_SPACING));
        Self { checkpoints, run: Run::Exact(Step::ZERO), target: None, steps_at_once: 1 }
    }

    pub fn target(&self) -> Option<f64> {
        self.target
    }

    pub fn is_live(&self) -> bool {
        self.run == Run::Live
    }

    /// The moment to come back to after an edit: the target, or else the end of the latest step.
    pub fn moment(&self, show: &Show) -> f64 {
        let rate = show.settings().step_rate;
        self.target.unwrap_or(match self.run {
            Run::Exact(step) => step.time(rate),
            Run::BetweenSteps(time) => time,
            Run::Live => Step::at_or_after(show.world.now(), rate).time(rate),
        })
    }

    /// Only sets the target. [`work`](Self::work) goes there.
    pub fn seek(&mut self, time: f64) {
        self.target = Some(time);
    }

    /// Notes that the world has been changed by something other than its steps.
    pub fn go_live(&mut self) {
        self.run = Run::Live;
    }

    /// Notes that the same steps would now give other particles.
    pub fn forget(&mut self) {
        self.checkpoints.clear();
        (self.run, self.steps_at_once) = (Run::Live, 1);
    }

    /// Notes that the world has been restarted, perhaps with another effect.
    pub fn start_again(&mut self) {
        self.forget();
        (self.run, self.target) = (Run::Exact(Step::ZERO), None);
    }

    /// Lets `queue` make steps due for the window's next frame. Where the world cannot go on from where it is, this
    /// seeks the next step instead.
    pub fn go_on(&mut self, show: &mut Show, queue: impl FnOnce(&mut Show)) {
        if self.target.is_some() || matches!(self.run, Run::BetweenSteps(_)) {
            let rate = show.settings().step_rate;
            return self.seek(Step::at_or_before(self.moment(show), rate).plus(1).time(rate));
        }
        let before = show.world.steps_due();
        queue(show);
        self.run = match self.run {
            Run::Exact(step) if !depends_on_view(show.effect()) => {
                Run::Exact(step.plus((show.world.steps_due() - before) as i64))
            }
            _ => Run::Live,
        };
    }

    /// Goes toward the target for about a `slice` of real time. A failure gives the target up.
    pub fn work(&mut self, show: &mut Show, slice: Duration) -> Result<()> {
        let Some(time) = self.target.take() else { return Ok(()) };
        // A depth collider must see what it sees in `lutin render`.
        let camera = show.view.camera();
        show.view.set_camera(show.home_camera());
        let arrived = self.run_toward(show, time, slice);
        show.view.set_camera(camera);
        self.target = (!arrived.inspect_err(|_| self.go_live())?).then_some(time);
        Ok(())
    }

    /// Says whether it arrived.
    fn run_toward(&mut self, show: &mut Show, time: f64, slice: Duration) -> Result<bool> {
        let (rate, in_flight) = (show.settings().step_rate, show.settings().frames_in_flight);
        let goal = Step::at_or_before(time, rate);
        let first = self.go_to_best_start(show, goal)?;
        let (mut at, mut began, mut submissions) = (first, Instant::now(), 0);
        show.simulate(0.0)?;
        self.record(show)?;
        while at < goal && (submissions <= in_flight || began.elapsed() < slice) {
            let next = goal.min(at.plus(self.steps_at_once)).min(self.checkpoints.next_stop(at));
            (at.0..next.0).for_each(|_| show.world.step());
            // This submits the steps that are due. It waits only for a free frame, which paces the loop.
            show.simulate(0.0)?;
            (at, self.run, submissions) = (next, Run::Exact(next), submissions + 1);
            self.record(show)?;
            // The first submissions wait for the window's own frames.
            if submissions <= in_flight {
                began = Instant::now();
            }
        }
        let quarter = ((at.0 - first.0) / 4).clamp(1, MOST_STEPS_AT_ONCE);
        self.steps_at_once = if at < goal { quarter } else { quarter.max(self.steps_at_once) };
        if at == goal {
            show.simulate((time - show.world.now()).max(0.0))?;
            if Step::at_or_after(time, rate) > goal {
                self.run = Run::BetweenSteps(time);
            }
        }
        Ok(at == goal)
    }

    /// Puts the world at the latest step up to `goal` that it can reach with no simulating, and returns that.
    fn go_to_best_start(&mut self, show: &mut Show, goal: Step) -> Result<Step> {
        let here = if let Run::Exact(step) = self.run { Some(step).filter(|&step| step <= goal) } else { None };
        let start = match (self.checkpoints.latest_up_to(goal), here) {
            (Some((step, checkpoint)), _) if Some(step) > here => show.world.restore(checkpoint).map(|()| step)?,
            (_, Some(here)) => here,
            (_, None) => Step(-(show.world.rewind()? as i64)),
        };
        self.run = Run::Exact(start);
        Ok(start)
    }

    /// Makes a checkpoint if one is wanted here, and can be trusted.
    pub fn record(&mut self, show: &mut Show) -> Result<()> {
        let Run::Exact(step) = self.run else { return Ok(()) };
        if !self.checkpoints.wants(step) || show.world.steps_due() > 0 || show.world.fault_model().is_some() {
            return Ok(());
        }
        let bytes = show.world.checkpoint_bytes();
        if self.checkpoints.make_room(step, bytes) {
            match show.world.checkpoint() {
                Ok(checkpoint) => self.checkpoints.insert(step, checkpoint, bytes),
                // The effect needs the memory more than its checkpoints do.
                Err(error) if error.kind() == ErrorKind::OutOfMemory => {
                    self.checkpoints.most_bytes = self.checkpoints.bytes() / 2;
                }
                Err(error) => return Err(error.into()),
            }
        }
        Ok(())
    }
}

/// Whether its particles bounce off what the camera sees.
pub fn depends_on_view(effect: &Effect) -> bool {
    let mut kinds = (0..).map_while(|index| effect.get(&format!("collider.{index}.kind")));
    kinds.any(|kind| kind.as_str().is_some_and(|kind| kind.eq_ignore_ascii_case("depth")))
}
