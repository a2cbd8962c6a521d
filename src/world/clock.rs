//! Turns real time into fixed steps.
//!
//! The simulation runs up to one step ahead of the moment that a frame shows. The difference is the *lag*, and drawing
//! moves each particle back by it. Running behind instead would leave a flickering gap at each emitter, where the next
//! step's births are missing.

use std::collections::VecDeque;

use crate::params::Step;

/// After a stall, no more than this many seconds are made up. The rest is skipped, with its births.
const MOST_CATCH_UP: f64 = 0.125;
/// The most steps that any frame takes.
pub const MOST_STEPS: u64 = 32;
/// A remainder below this share of a step is rounding error.
const SLACK: f64 = 1e-6;

#[derive(Clone)]
pub struct Clock {
    /// The length of a full step.
    pub step: f64,
    /// When the last step that was taken ends.
    now: f64,
    /// Runs of equal steps to take, as length and number.
    due: VecDeque<(f64, u64)>,
    lag: f64,
    /// How many of the steps that are due came from [`advance`](Self::advance).
    behind: u64,
    /// Whether it has been moved on, or has had a step taken.
    has_started: bool,
}

impl Clock {
    /// A clock that starts `prewarm` seconds before time zero, with the steps up to zero already due.
    pub fn new(step_rate: f64, prewarm: f64) -> Self {
        let steps = (prewarm * step_rate - SLACK).ceil().max(0.0);
        let step = step_rate.recip();
        let due = [(0.0, 1), (step, steps as u64)].into();
        Self { step, now: -steps * step, due, lag: 0.0, behind: 0, has_started: false }
    }

    /// Leaves only the first step of a new clock due, which has no length. Returns how many the prewarm has.
    pub fn put_off_prewarm(&mut self) -> u64 {
        self.due.drain(1..).map(|(_, count)| count).sum()
    }

    pub fn has_started(&self) -> bool {
        self.has_started
    }

    /// The same clock, showing a moment between two steps or else the end of one.
    pub fn showing(&self, is_between_steps: bool) -> Self {
        Self { lag: if is_between_steps { self.step / 2.0 } else { 0.0 }, ..self.clone() }
    }

    pub fn now(&self) -> f64 {
        self.now
    }

    pub fn lag(&self) -> f32 {
        self.lag as f32
    }

    /// The moment that a frame shows.
    pub fn shown(&self) -> f64 {
        self.now - self.lag
    }

    /// The same, once every step that is due has been taken.
    pub fn time(&self) -> f64 {
        let time = self.shown() + self.due.iter().map(|&(dt, count)| dt * count as f64).sum::<f64>();
        // A prewarm's steps add up to zero only within rounding, and with either sign.
        if time > SLACK * self.step { time } else { 0.0 }
    }

    pub fn steps_due(&self) -> u64 {
        self.due.iter().map(|&(_, count)| count).sum()
    }

    /// Queues a step of no length first. It moves the particles into new buffers after an edit, and takes no time.
    pub fn refresh(&mut self) {
        if self.due.front().is_none_or(|&(dt, _)| dt > 0.0) {
            self.due.push_front((0.0, 1));
        }
    }

    /// Queues enough whole steps to show a moment `seconds` later.
    pub fn advance(&mut self, seconds: f64) {
        let owed = if seconds > 0.0 { seconds.min(1e6) } else { 0.0 } - self.lag;
        let wanted = (owed / self.step - SLACK).ceil().max(0.0);
        let allowed = (MOST_CATCH_UP / self.step).ceil() as u64;
        let steps = (wanted as u64).min(allowed.saturating_sub(self.behind));
        self.behind += steps;
        self.queue(self.step, steps);
        let lag = steps as f64 * self.step - owed;
        self.lag = if lag > SLACK * self.step { lag } else { 0.0 };
    }

    pub fn step_once(&mut self) {
        self.lag = 0.0;
        self.queue(self.step, 1);
    }

    /// Queues exactly `seconds` from the moment shown: whole steps, then a short one.
    pub fn run(&mut self, seconds: f64) {
        let owed = seconds - self.lag;
        self.lag = if -owed > SLACK * self.step { -owed } else { 0.0 };
        let whole = (owed / self.step + SLACK).floor().max(0.0);
        let rest = owed - whole * self.step;
        self.queue(self.step, whole as u64);
        self.queue(rest, u64::from(rest > SLACK * self.step));
    }

    fn queue(&mut self, dt: f64, count: u64) {
        self.has_started = true;
        match self.due.back_mut() {
            Some((last, more)) if *last == dt => *more += count,
            _ if count > 0 => self.due.push_back((dt, count)),
            _ => {}
        }
    }

    /// Takes up to `most` of the steps that are due.
    pub fn take(&mut self, most: u64) -> Vec<Step> {
        self.has_started = true;
        let (mut steps, due) = (Vec::new(), self.steps_due());
        while let Some((dt, count)) = self.due.front_mut() {
            if *count == 0 {
                self.due.pop_front();
            } else if (steps.len() as u64) < most {
                *count -= 1;
                // A program moves an emitter once a frame, so the move is shared among the steps of that frame.
                let left = due - steps.len() as u64;
                let sharing = if left <= self.behind { left } else { 1 };
                let glide = if *dt > 0.0 { (sharing as f32).recip() } else { 0.0 };
                steps.push(Step { start: self.now, dt: *dt, glide });
                self.now += *dt;
            } else {
                break;
            }
        }
        self.behind = self.behind.min(self.steps_due());
        steps
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn started(step_rate: f64) -> Clock {
        let mut clock = Clock::new(step_rate, 0.0);
        clock.take(u64::MAX);
        clock
    }

    #[test]
    fn shows_real_time_at_any_frame_rate() {
        for frame_rate in [24.0, 60.0, 144.0] {
            let mut clock = started(60.0);
            let mut steps = 0;
            for frame in 1..=frame_rate as u32 {
                clock.advance(1.0 / frame_rate);
                steps += clock.take(u64::MAX).len();
                assert!((0.0..1.0 / 60.0).contains(&clock.lag()));
                assert!((clock.shown() - f64::from(frame) / frame_rate).abs() < 1e-7);
            }
            assert_eq!(steps, 60);
        }
    }

    #[test]
    fn a_stall_is_not_made_up_even_across_skipped_frames() {
        let mut clock = started(60.0);
        for seconds in [30.0, 0.1, f64::INFINITY, f64::NAN, -1.0] {
            clock.advance(seconds);
        }
        assert_eq!(clock.steps_due(), 8);
    }

    #[test]
    fn a_prewarm_ends_at_zero() {
        for tenths in 0..60 {
            let mut clock = Clock::new(60.0, f64::from(tenths) / 10.0);
            clock.take(u64::MAX);
            assert_eq!(clock.time().to_string(), "0");
        }
    }

    #[test]
    fn runs_end_exactly_on_time() {
        let mut clock = started(60.0);
        clock.run(0.1);
        assert_eq!(clock.steps_due(), 6);
        clock.run(0.025);
        assert_eq!(clock.take(u64::MAX).len(), 8);
        assert!((clock.shown() - 0.125).abs() < 1e-12);
    }
}
