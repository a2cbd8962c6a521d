//! When and where an emitter gives birth. Time is kept in double precision here, and reaches kernels only as offsets
//! within a step, so nothing depends on the step rate or on how long the effect has run.

use glam::Vec3;

use super::pose::path_offset;
use crate::effect::Emitter;

/// The tolerance, in seconds, for the rounding error in a sum of steps.
const SLACK: f64 = 1e-7;
/// More than any capacity, and small enough that two such counts add up in 32 bits.
const MOST_BIRTHS: f64 = 1e9;

/// One step of the scene's clock. A step of no length applies a change of capacity, or the births due at the start.
#[derive(Debug, Clone, Copy)]
pub struct Step {
    pub start: f64,
    pub dt: f64,
    /// For an emitter that a program has moved: the share of the remaining distance that it covers in this step.
    pub glide: f32,
}

impl Step {
    pub fn end(self) -> f64 {
        self.start + self.dt
    }
}

/// What happens to one emitter in one step.
#[derive(Debug, Clone, Copy, Default)]
pub struct EmitterStep {
    pub end: f64,
    pub dt: f32,
    /// At the start, middle and end.
    pub origins: [Vec3; 3],
    /// For a population or a sub-emitter, whose births the GPU counts.
    pub allows_births: bool,
    pub burst: u32,
    pub burst_moment: f32,
    /// From where the emitter is at that moment to where the burst is born.
    pub burst_shift: Vec3,
    pub rate_births: u32,
    pub rate_start: f32,
    pub rate_spacing: f32,
    pub scatter_speed: f32,
    pub trail_advances: bool,
}

impl EmitterStep {
    /// A step of no length and no births, which places the emitter at `time` for drawing.
    pub fn at(emitter: &Emitter, position: Vec3, time: f64) -> Self {
        Self { end: time, origins: [position + path_offset(emitter, time); 3], ..Self::default() }
    }
}

/// An emitter's own clock, and what it carries over from one step to the next.
#[derive(Debug, Clone)]
pub struct Schedule {
    /// The scene's time when the emitter's own clock reads zero.
    start: f64,
    /// Where it stood after the last step, apart from its path. `None` before the first.
    position: Option<Vec3>,
    /// The fraction of a birth that the rate has accumulated, from -1/2 to 1/2.
    owed: f64,
    was_emitting: bool,
    /// Births asked for at run time.
    pub fired: u32,
    /// Seconds since the trails took a point.
    pub since_trail_point: f64,
}

impl Schedule {
    pub fn new(start: f64) -> Self {
        Self { start, position: None, owed: 0.0, was_emitting: true, fired: 0, since_trail_point: 0.0 }
    }

    /// The seconds between a trail's points: a whole number of steps.
    pub fn trail_interval(emitter: &Emitter, step: f64) -> f64 {
        let wanted =
            emitter.trail.as_ref().map_or(0.0, |trail| f64::from(trail.duration) / f64::from(trail.points - 1));
        (wanted / step).round().max(1.0) * step
    }

    /// Advances by `step`. `position` is the emitter's pose, and `full_step` the usual length of a step.
    pub fn advance(
        &mut self,
        emitter: &Emitter,
        position: Vec3,
        step: Step,
        full_step: f64,
        emitting: bool,
    ) -> EmitterStep {
        let is_first = self.position.is_none();
        // An emitter that was moved glides to its new position, so that its births leave no gap.
        let behind = self.position.unwrap_or(position) - position;
        let glided = |share: f32| position + behind * (1.0 - step.glide * share);
        let origin = |share: f32| glided(share) + path_offset(emitter, step.start + step.dt * f64::from(share));
        self.position = Some(glided(1.0));

        let window = BirthWindow::new(emitter, self.start, step);
        let trail_is_due = self.since_trail_point >= Self::trail_interval(emitter, full_step) - SLACK;
        let mut result = EmitterStep {
            end: step.end(),
            dt: step.dt as f32,
            origins: [0.0, 0.5, 1.0].map(origin),
            allows_births: emitting && window.to >= -SLACK && window.from < window.duration,
            burst_moment: (-window.from).clamp(0.0, step.dt) as f32,
            scatter_speed: if self.was_emitting && !emitting { emitter.scatter } else { 0.0 },
            trail_advances: step.dt > 0.0 && trail_is_due,
            ..EmitterStep::default()
        };
        self.was_emitting = emitting;
        self.since_trail_point = step.dt + if result.trail_advances { 0.0 } else { self.since_trail_point };

        if emitting {
            add_bursts(&mut result, emitter, step, window, is_first);
            self.add_rate_births(&mut result, emitter, step, window);
        }
        // Births that a program has fired wait for the end of a prewarm. They come at the start of the step, at the
        // position that the emitter is gliding to.
        if self.fired > 0 && step.start >= -SLACK {
            let fired = std::mem::take(&mut self.fired);
            result.burst = result.burst.saturating_add(fired).min(MOST_BIRTHS as u32);
            (result.burst_moment, result.burst_shift) = (0.0, -behind);
        }
        result
    }

    /// Birth k comes when the integral of the rate reaches k + 1/2.
    fn add_rate_births(&mut self, result: &mut EmitterStep, emitter: &Emitter, step: Step, window: BirthWindow) {
        let rate = f64::from(emitter.rate);
        let (opens, closes) = (window.from.max(0.0), window.to.min(window.duration));
        if rate > 0.0 && closes > opens {
            let owed = self.owed + rate * (closes - opens);
            let births = (owed + 0.5).floor();
            result.rate_births = births.min(MOST_BIRTHS) as u32;
            result.rate_start = (opens - window.from + (0.5 - self.owed) / rate).min(step.dt) as f32;
            result.rate_spacing = rate.recip().min(step.dt) as f32;
            self.owed = owed - births;
        }
    }
}

/// A step on the emitter's own clock, on which births run from 0 to `duration`.
#[derive(Clone, Copy)]
struct BirthWindow {
    from: f64,
    to: f64,
    duration: f64,
}

impl BirthWindow {
    fn new(emitter: &Emitter, start: f64, step: Step) -> Self {
        let [from, to] = [step.start, step.end()].map(|time| time - start - f64::from(emitter.delay));
        Self { from, to, duration: emitter.duration.map_or(f64::INFINITY, f64::from) }
    }
}

fn add_bursts(result: &mut EmitterStep, emitter: &Emitter, step: Step, window: BirthWindow, is_first_step: bool) {
    let every = emitter.every.map_or(f64::MAX, f64::from);
    let bursts_by = |time: f64| {
        if time < -SLACK { 0.0 } else { ((time.min(window.duration) + SLACK) / every).floor() + 1.0 }
    };
    let earlier = if is_first_step { 0.0 } else { bursts_by(window.from) };
    let births = (bursts_by(window.to) - earlier) * f64::from(emitter.burst);
    if births > 0.0 {
        result.burst = births.min(MOST_BIRTHS) as u32;
        result.burst_moment = (earlier * every - window.from).clamp(0.0, step.dt) as f32;
    }
}
