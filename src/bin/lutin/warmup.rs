//! Running an effect forward in short pieces, and knowing how far it must run to be worth timing.

use std::time::{Duration, Instant};

use anyhow::Result;
use lutin::Effect;

use crate::show::Show;
use crate::{console::Progress, edit};

/// An effect that takes longer than this to fill is timed as it stands by then.
const LONGEST_SECONDS: f64 = 120.0;

/// When an effect has its full population.
#[derive(Clone, Copy)]
pub struct SteadyState {
    pub time: f64,
    /// Whether births end or come in bursts, so that the population may not last.
    pub fades: bool,
    /// Whether the count is full from the start, so that only the ages and places need time.
    pub constant: bool,
}

impl SteadyState {
    pub fn of(effect: &Effect) -> Self {
        let settled = f64::from(effect.settle_time());
        let number = |emitter: &str, field: &str| effect.get(&format!("{emitter}.{field}"))?.as_f64();
        let flows = |emitter: String| {
            number(&emitter, "duration").is_none()
                && ["rate", "rate_per_metre", "population"].iter().any(|field| number(&emitter, field) > Some(0.0))
        };
        // Repeated bursts may leave nothing alive between them, so the time moves on to the next.
        let next_burst = |emitter: String| {
            let every = number(&emitter, "every").filter(|_| number(&emitter, "duration").is_none())?;
            let first = number(&emitter, "delay")? - number(&emitter, "prewarm")?;
            Some(first + ((settled - first) / every).ceil() * every)
        };
        let fades = !edit::emitters(effect).any(flows);
        let time = edit::emitters(effect).filter(|_| fades).find_map(next_burst).unwrap_or(settled);
        let constant = edit::emitters(effect)
            .all(|emitter| number(&emitter, "population").is_some() && number(&emitter, "delay") == Some(0.0));
        Self { time: time.min(LONGEST_SECONDS), fades, constant }
    }
}

/// From the end of a step, moves the next frame on to the middle of the following one. A window's frames nearly always
/// fall between two steps, and drawing there takes other kernels, which move each particle back in time.
pub fn move_between_steps(show: &mut Show) {
    show.world.advance(0.5 / show.settings().step_rate);
}

/// Moves the next frame on by the length of one step.
pub fn advance_one_step(show: &mut Show) {
    show.world.advance(1.0 / show.settings().step_rate);
}

/// Simulates toward `time` for about `budget` of real time, and says whether it arrived.
pub fn run_toward(show: &mut Show, time: f64, budget: Duration) -> Result<bool> {
    let start = Instant::now();
    // Whole steps, so that the result does not depend on how the run was cut up.
    let mut piece = 1.0 / show.settings().step_rate;
    while start.elapsed() < budget {
        let left = (time - show.world.now()).max(0.0);
        show.simulate(left.min(piece))?;
        show.world.wait()?;
        if left <= piece {
            return Ok(true);
        }
        if start.elapsed() < budget / 4 {
            piece *= 2.0;
        }
    }
    Ok(false)
}

/// Simulates up to `time`, or until `time_limit` has passed. It shows a progress bar, and stops on Ctrl-C.
pub fn run_to(show: &mut Show, time: f64, time_limit: Duration, task: &str) -> Result<()> {
    let (mut progress, start) = (Progress::new(task), Instant::now());
    while !run_toward(show, time, Duration::from_millis(100))? && start.elapsed() < time_limit {
        progress.update(show.world.now() / time)?;
    }
    Ok(())
}
