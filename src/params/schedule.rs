//! When and where an emitter gives birth. Time is kept in double precision here, and reaches kernels only as offsets
//! within a step, so nothing depends on the step rate or on how long the effect has run.

use glam::Vec3;

use super::path::path_offset;
use crate::effect::Emitter;

/// The tolerance, in seconds, for the rounding error in a sum of steps.
const SLACK: f64 = 1e-7;
/// More than any capacity, and small enough that three such counts add up in 32 bits.
pub const MOST_BIRTHS: f64 = 1e9;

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

    /// One of so many equal parts. `None` past the last. A step of no length has only one.
    pub fn substep(self, index: u32, parts: u32) -> Option<Self> {
        let parts = if self.dt > 0.0 { parts } else { 1 };
        let (dt, share) = (self.dt / f64::from(parts), self.glide / parts as f32);
        let glide = share / (1.0 - index as f32 * share);
        (index < parts).then(|| Self { start: self.start + f64::from(index) * dt, dt, glide })
    }
}

/// Births at even intervals within a step.
#[derive(Debug, Clone, Copy, Default)]
pub struct Births {
    pub count: u32,
    /// The seconds from the start of the step to the first, and from each to the next. A burst is one moment.
    pub start: f32,
    pub spacing: f32,
}

/// What happens to one emitter in one step. `MotionUniforms` explains the fields that it shares.
#[derive(Debug, Clone, Copy, Default)]
pub struct EmitterStep {
    pub end: f64,
    pub dt: f64,
    /// At the end, apart from its path.
    pub position: Vec3,
    pub glide_velocity: Vec3,
    /// For a population or a sub-emitter, whose births the GPU counts.
    pub allows_births: bool,
    /// Whether the step before this one allowed them too.
    pub allowed_births: bool,
    pub births_open: f32,
    pub births_close: f32,
    pub fired_births: u32,
    pub fired_shift: Vec3,
    pub bursts: Births,
    pub rate: Births,
    pub scatter_speed: f32,
    pub trail_advances: bool,
    pub dither: f32,
    pub travelled: f32,
    pub travel_speed: f32,
}

impl EmitterStep {
    /// A step of no length and no births, which places the emitter at `time` for drawing.
    pub fn at(position: Vec3, time: f64) -> Self {
        Self { end: time, position, dither: 0.5, ..Self::default() }
    }

    /// Whether it may have births that follow no other particle's event.
    pub fn may_have_births(&self, emitter: &Emitter) -> bool {
        let refills = emitter.population.is_some() && self.allows_births;
        refills || self.fired_births > 0 || self.bursts.count > 0 || self.rate.count > 0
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
    allowed_births: bool,
    /// A fraction, in units of 2^-32. Each step adds the golden ratio, which spreads the values most evenly.
    dither: u32,
    /// Births asked for at run time.
    pub fired: u32,
    /// Seconds since the trails took a point.
    since_trail_point: f64,
    /// The length of its path, if its ribbon has a fixed texture.
    travelled: f64,
}

impl Schedule {
    pub fn new(start: f64) -> Self {
        Self {
            start,
            position: None,
            owed: 0.0,
            was_emitting: true,
            allowed_births: false,
            dither: 0,
            fired: 0,
            since_trail_point: 0.0,
            travelled: 0.0,
        }
    }

    /// Moves the emitter while no time passes, so that it does not glide there afterward.
    pub fn jump_to(&mut self, position: Vec3) {
        self.position = self.position.and(Some(position));
    }

    /// The seconds between a trail's points: the fewest whole steps with which they cover its duration.
    fn trail_interval(emitter: &Emitter, step: f64) -> f64 {
        let wanted =
            emitter.trail.as_ref().map_or(0.0, |trail| f64::from(trail.duration) / f64::from(trail.points - 1));
        (wanted / step - 1e-4).ceil().max(1.0) * step
    }

    /// Advances by `step`. `position` is the emitter's pose, `rate` its births a second now, and `full_step` the usual
    /// length of a step.
    pub fn advance(
        &mut self,
        emitter: &Emitter,
        position: Vec3,
        rate: f32,
        step: Step,
        full_step: f64,
        emitting: bool,
    ) -> EmitterStep {
        let is_first = self.position.is_none();
        // An emitter that was moved glides to its new position, so that its births leave no gap.
        let behind = self.position.unwrap_or(position) - position;
        let position = position + behind * (1.0 - step.glide);
        self.position = Some(position);
        self.dither = self.dither.wrapping_add(0x9e37_79b9);

        let window = BirthWindow::new(emitter, self.start, step);
        let trail_is_due = self.since_trail_point >= Self::trail_interval(emitter, full_step) - SLACK;
        let mut result = EmitterStep {
            end: step.end(),
            dt: step.dt,
            position,
            glide_velocity: -behind * step.glide / step.dt.max(SLACK) as f32,
            allows_births: emitting && window.to >= -SLACK && window.from < window.duration,
            births_open: (-window.from).clamp(0.0, step.dt) as f32,
            births_close: (window.duration - window.from).min(step.dt + 1.0) as f32,
            dither: (self.dither >> 8) as f32 / (1 << 24) as f32,
            scatter_speed: if self.was_emitting && !emitting { emitter.scatter } else { 0.0 },
            trail_advances: step.dt > 0.0 && trail_is_due,
            ..EmitterStep::default()
        };
        self.was_emitting = emitting;
        result.allowed_births = std::mem::replace(&mut self.allowed_births, result.allows_births);
        self.since_trail_point = step.dt + if result.trail_advances { 0.0 } else { self.since_trail_point };

        let fixed_tile = emitter.ribbon.as_ref().filter(|it| it.strip().has_fixed_texture()).and_then(|it| it.tile);
        let needs_speed = emitter.rate_per_metre > 0.0 || fixed_tile.is_some();
        let speed = if needs_speed { mean_speed(emitter, result.glide_velocity, step) } else { 0.0 };
        if let Some(tile) = fixed_tile {
            // It wraps after a whole number of tiles, so that a float keeps enough digits.
            self.travelled = (self.travelled + speed * step.dt) % (4096.0 * f64::from(tile));
            (result.travelled, result.travel_speed) = (self.travelled as f32, speed as f32);
        }

        if emitting {
            result.bursts = bursts(emitter, step, window, is_first);
            let rate = f64::from(rate) + f64::from(emitter.rate_per_metre) * speed;
            result.rate = self.rate_births(emitter, rate, step, window);
        }
        // Births that a program has fired wait for the end of a prewarm. They come at the start of the step, at the
        // position that the emitter is gliding to.
        if self.fired > 0 && step.start >= -SLACK {
            result.fired_births = std::mem::take(&mut self.fired).min(MOST_BIRTHS as u32);
            result.fired_shift = -behind;
        }
        result
    }

    /// Birth k comes when the integral of the rate reaches k + 1/2. A rate that changes is taken at its mean over the
    /// step.
    fn rate_births(&mut self, emitter: &Emitter, rate: f64, step: Step, window: BirthWindow) -> Births {
        let (opens, closes) = (window.from.max(0.0), window.to.min(window.duration));
        let rate = rate * emitter.rate_factor(opens, closes);
        if rate == 0.0 || closes <= opens {
            return Births::default();
        }
        let start = opens - window.from + (0.5 - self.owed) / rate;
        let owed = self.owed + rate * (closes - opens);
        let count = (owed + 0.5).floor();
        self.owed = owed - count;
        Births::within(step, count, start, rate.recip())
    }
}

/// Of the emitter itself, over this step.
fn mean_speed(emitter: &Emitter, glide_velocity: Vec3, step: Step) -> f64 {
    /// The way is measured as so many straight lines.
    const LINES: u32 = 8;
    if step.dt == 0.0 {
        return 0.0;
    }
    let place = |line: u32| {
        let elapsed = step.dt * f64::from(line) / f64::from(LINES);
        path_offset(emitter, step.start + elapsed).as_dvec3() + glide_velocity.as_dvec3() * elapsed
    };
    let distance: f64 = (0..LINES).map(|line| place(line).distance(place(line + 1))).sum();
    distance / step.dt
}

impl Births {
    fn within(step: Step, count: f64, start: f64, spacing: f64) -> Self {
        let [start, spacing] = [start, spacing].map(|seconds| seconds.clamp(0.0, step.dt) as f32);
        Self { count: count.min(MOST_BIRTHS) as u32, start, spacing }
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

fn bursts(emitter: &Emitter, step: Step, window: BirthWindow, is_first_step: bool) -> Births {
    let every = emitter.every.map_or(f64::MAX, f64::from);
    let bursts_by = |time: f64| {
        if time < -SLACK { 0.0 } else { ((time.min(window.duration) + SLACK) / every).floor() + 1.0 }
    };
    let earlier = if is_first_step { 0.0 } else { bursts_by(window.from) };
    let births = (bursts_by(window.to) - earlier) * f64::from(emitter.burst);
    Births::within(step, births, earlier * every - window.from, every)
}
