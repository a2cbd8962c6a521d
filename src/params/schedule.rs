//! When and where an emitter gives birth. Time is kept in double precision here, and reaches kernels only as offsets
//! within a step, so nothing depends on the step rate or on how long the effect has run.

use glam::Vec3;

use super::path_offset;
use crate::effect::Emitter;

/// Sums of steps fall this near the moments that they mean.
const SLACK: f64 = 1e-7;
/// More than any capacity, and small enough that two such counts add up in 32 bits.
const MOST_BIRTHS: f64 = 1e9;

/// One step of the scene's clock. A step of no length applies a change of capacity, or the births due at the start.
#[derive(Debug, Clone, Copy)]
pub struct Tick {
    pub start: f64,
    pub dt: f64,
    /// How much of its remaining way an emitter that was moved covers.
    pub glide: f32,
}

impl Tick {
    pub fn end(self) -> f64 {
        self.start + self.dt
    }
}

/// What happens to one emitter in one step.
#[derive(Debug, Clone, Copy, Default)]
pub struct Timing {
    pub end: f64,
    pub dt: f32,
    /// At the start, middle and end.
    pub origins: [Vec3; 3],
    /// Whether births are allowed, for those that the GPU counts by itself.
    pub open: bool,
    pub burst: u32,
    pub burst_moment: f32,
    /// From where the emitter is at that moment to where the burst is born.
    pub burst_shift: Vec3,
    pub stream: u32,
    pub stream_start: f32,
    pub stream_spacing: f32,
    pub kick: f32,
    pub trail_advances: bool,
}

impl Timing {
    /// For drawing: a moment in which nothing happens.
    pub fn at(emitter: &Emitter, position: Vec3, time: f64) -> Self {
        Self { end: time, origins: [position + path_offset(emitter, time); 3], ..Self::default() }
    }
}

#[derive(Debug, Clone)]
pub struct Schedule {
    /// The scene's time when the emitter's own clock reads zero.
    start: f64,
    /// Where it stood after the last step, apart from its path. `None` before the first.
    position: Option<Vec3>,
    /// Births owed to the rate, from -1/2 to 1/2.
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

    pub fn step(&mut self, emitter: &Emitter, position: Vec3, tick: Tick, step: f64, emitting: bool) -> Timing {
        let is_first = self.position.is_none();
        // An emitter that was moved glides to its new place, so that its births leave no gap.
        let behind = self.position.unwrap_or(position) - position;
        let still_behind = |share: f32| behind * (1.0 - tick.glide * share);
        self.position = Some(position + still_behind(1.0));
        let origin =
            |share: f32| position + still_behind(share) + path_offset(emitter, tick.start + tick.dt * f64::from(share));

        // On this clock, births run from 0 to `duration`.
        let [from, to] = [tick.start, tick.end()].map(|time| time - self.start - f64::from(emitter.delay));
        let duration = emitter.duration.map_or(f64::INFINITY, f64::from);
        let mut timing = Timing {
            end: tick.end(),
            dt: tick.dt as f32,
            origins: [0.0, 0.5, 1.0].map(origin),
            open: emitting && to >= -SLACK && from < duration,
            burst_moment: (-from).clamp(0.0, tick.dt) as f32,
            kick: if self.was_emitting && !emitting { emitter.scatter } else { 0.0 },
            trail_advances: tick.dt > 0.0 && self.since_trail_point >= Self::trail_interval(emitter, step) - SLACK,
            ..Timing::default()
        };
        self.was_emitting = emitting;
        self.since_trail_point = tick.dt + if timing.trail_advances { 0.0 } else { self.since_trail_point };

        let every = emitter.every.map_or(f64::MAX, f64::from);
        let bursts_by =
            |time: f64| if time < -SLACK { 0.0 } else { ((time.min(duration) + SLACK) / every).floor() + 1.0 };
        let done = if is_first { 0.0 } else { bursts_by(from) };
        let bursts = if emitting { (bursts_by(to) - done) * f64::from(emitter.burst) } else { 0.0 };
        // What a program fires is not spent on a prewarm, and is born at once where the emitter is bound for.
        let fired = if tick.start >= -SLACK { std::mem::take(&mut self.fired) } else { 0 };
        timing.burst = (bursts + f64::from(fired)).min(MOST_BIRTHS) as u32;
        if fired > 0 {
            (timing.burst_moment, timing.burst_shift) = (0.0, -behind);
        } else if bursts > 0.0 {
            timing.burst_moment = (done * every - from).clamp(0.0, tick.dt) as f32;
        }

        // Birth k comes when the rate's integral reaches k + 1/2.
        let (rate, opens) = (f64::from(emitter.rate), from.max(0.0));
        if emitting && rate > 0.0 && to.min(duration) > opens {
            let owed = self.owed + rate * (to.min(duration) - opens);
            let births = (owed + 0.5).floor();
            timing.stream = births.min(MOST_BIRTHS) as u32;
            timing.stream_start = (opens - from + (0.5 - self.owed) / rate).min(tick.dt) as f32;
            timing.stream_spacing = rate.recip().min(tick.dt) as f32;
            self.owed = owed - births;
        }
        timing
    }
}
