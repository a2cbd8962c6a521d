//! Estimates how many particles each emitter keeps alive, and how much room they need.
//!
//! Everything follows from one function: the births that a window of time can hold. A particle is alive if it was
//! born within its own lifetime, so the number alive is that function averaged over the lifetimes.

use crate::effect::format::{Emitter, FOREVER, InstanceGroup, Path, Trigger};

/// Particles that never die get room for this many seconds of births.
const IMMORTAL_WINDOW: f64 = 60.0;
/// A particle holds its place until the end of the step in which it dies. This allows for steps down to 15 Hz.
const LONGEST_STEP: f64 = 1.0 / 15.0;
/// An assumption, since impacts depend on the scenery.
const IMPACTS_PER_LIFE: u32 = 4;
/// An assumption in metres a second, for an emitter that has a `rate_per_metre` and only a program to move it.
const ASSUMED_SPEED: f64 = 10.0;
const CURVE_SAMPLES: u32 = 32;
const MOST_DEATHS_PER_SLOT: f64 = 32.0;
const LIFETIME_SAMPLES: u32 = 64;

/// Whether to estimate the average, or the peak that capacity must allow for.
#[derive(Clone, Copy, PartialEq)]
enum Estimate {
    Steady,
    Peak,
}

pub fn parent_of(emitters: &[Emitter], child: usize) -> Option<usize> {
    let name = &emitters[child].parent.as_ref()?.emitter;
    emitters.iter().position(|emitter| emitter.name == *name)
}

/// The estimates for one emitter. A sub-emitter's depend on its parent's.
pub struct Estimator<'a> {
    pub emitter: &'a Emitter,
    parent: Option<Box<Estimator<'a>>>,
    /// The expected number alive if capacity were no limit. For bursts, the number just after one.
    pub alive: f64,
    capacity: u32,
}

impl<'a> Estimator<'a> {
    fn new(emitters: &'a [Emitter], index: usize) -> Self {
        let emitter = &emitters[index];
        let parent = parent_of(emitters, index).map(|parent| Box::new(Self::new(emitters, parent)));
        let mut estimator = Self { emitter, parent, alive: 0.0, capacity: 0 };
        estimator.alive = emitter.population.map_or_else(|| estimator.count_alive(Estimate::Steady), f64::from);
        let needed = || (estimator.room_needed().ceil() as u32).max(1);
        estimator.capacity = emitter.capacity.unwrap_or_else(needed);
        estimator
    }

    pub fn all(emitters: &'a [Emitter]) -> impl Iterator<Item = Self> {
        (0..emitters.len()).map(|index| Self::new(emitters, index))
    }

    /// The shortest, mean and longest lifetime.
    fn lifetime(&self) -> [f64; 3] {
        let lifetime = self.emitter.lifetime;
        [lifetime.min, lifetime.mean(), lifetime.max].map(f64::from)
    }

    /// Whether births go on with no deaths, so that any capacity fills in the end.
    fn fills_up(&self) -> bool {
        let births = |window| self.births(window, Estimate::Steady);
        self.emitter.lifetime.max >= FOREVER
            && self.emitter.duration.is_none()
            && self.emitter.population.is_none()
            && births(FOREVER.into()) > births(IMMORTAL_WINDOW)
    }

    /// The births within the busiest `window` seconds.
    fn births(&self, window: f64, estimate: Estimate) -> f64 {
        let emitter = self.emitter;
        let window = emitter.duration.map_or(window, |duration| window.min(duration.into()));
        if let Some((link, parent)) = emitter.parent.as_ref().zip(self.parent.as_ref()) {
            return f64::from(link.count) * parent.events(link.on, link.rate.into(), window, estimate);
        }
        // An emitter that is only fired by hand may be kept as full as its capacity allows.
        let fired = emitter.capacity.filter(|_| {
            estimate == Estimate::Peak && emitter.rate + emitter.rate_per_metre == 0.0 && emitter.burst == 0
        });
        if let Some(population) = emitter.population.or(fired) {
            let [shortest, mean, longest] = self.lifetime();
            // The first generation is born together, so it dies in a wave.
            let wave = if estimate == Estimate::Peak { (window / (longest - shortest)).min(1.0) } else { 0.0 };
            return f64::from(population) * if emitter.lifetime.min >= FOREVER { 1.0 } else { window / mean + wave };
        }
        // A burst exactly on the window's edge counts toward the peak, and not toward the average.
        let edge = if estimate == Estimate::Peak { 1e-4 } else { -1e-4 };
        let bursts = emitter.every.map_or(1.0, |every| (window / f64::from(every) + edge).ceil().max(1.0));
        let by_rates =
            f64::from(emitter.rate) * window + f64::from(emitter.rate_per_metre) * self.distance(window, estimate);
        by_rates * self.rate_factor(window, estimate) + f64::from(emitter.burst) * bursts
    }

    /// How far the emitter travels in `window` seconds.
    fn distance(&self, window: f64, estimate: Estimate) -> f64 {
        match (self.emitter.path.as_ref().map(Path::speeds), estimate) {
            (Some([mean, _]), Estimate::Steady) => mean * window,
            (Some([_, fastest]), Estimate::Peak) => fastest * window,
            (None, Estimate::Steady) => 0.0,
            (None, Estimate::Peak) => ASSUMED_SPEED * window.min(IMMORTAL_WINDOW),
        }
    }

    /// The mean of the `rate_curve` over its busiest `window` seconds.
    fn rate_factor(&self, window: f64, estimate: Estimate) -> f64 {
        let Some(duration) = self.emitter.rate_curve.as_ref().and(self.emitter.duration) else { return 1.0 };
        let spacing = (f64::from(duration) - window) / f64::from(CURVE_SAMPLES);
        // Any window at all lies within one of those that are tried, if they are longer by their spacing.
        let tried = if estimate == Estimate::Peak { window + spacing } else { window };
        let starts = (0..=CURVE_SAMPLES).map(|index| f64::from(index) * spacing);
        let most = starts.map(|start| self.emitter.rate_factor(start, start + tried)).fold(0.0, f64::max);
        let highest_key =
            self.emitter.rate_curve.iter().flat_map(|curve| &curve.0).map(|key| key.1).fold(0.0, f32::max);
        (most * tried / window).min(highest_key.into())
    }

    /// The events that this emitter's particles raise within `window` seconds.
    fn events(&self, trigger: Trigger, rate: f64, window: f64, estimate: Estimate) -> f64 {
        let die_after = self.emitter.collision.die_after;
        let [_, mean, longest] = self.lifetime();
        match trigger {
            Trigger::Death if self.emitter.lifetime.min >= FOREVER && die_after.is_none() => 0.0,
            Trigger::Death => self.births(window, estimate),
            Trigger::Impact => {
                let impacts = die_after.unwrap_or(IMPACTS_PER_LIFE).min(IMPACTS_PER_LIFE);
                f64::from(impacts) * self.births(window, estimate)
            }
            Trigger::Path => {
                let (alive, life, extra) = match estimate {
                    Estimate::Steady => (self.alive, mean, 0.0),
                    Estimate::Peak => (self.capacity.into(), longest, 1.0),
                };
                let involved = self.births(window + longest, estimate);
                (alive * (rate * window + extra)).min(involved * (rate * life + extra))
            }
        }
    }

    fn count_alive(&self, estimate: Estimate) -> f64 {
        if self.fills_up() {
            return self.births(IMMORTAL_WINDOW, Estimate::Steady);
        }
        let [shortest, _, longest] = self.lifetime();
        let linger = if estimate == Estimate::Peak { LONGEST_STEP } else { 0.0 };
        let samples = f64::from(LIFETIME_SAMPLES);
        let lifetimes = (0..LIFETIME_SAMPLES).map(|i| shortest + (longest - shortest) * (f64::from(i) + 0.5) / samples);
        lifetimes.map(|lifetime| self.births(lifetime + linger, estimate)).sum::<f64>() / samples
    }

    fn room_needed(&self) -> f64 {
        if self.emitter.population.is_some() || self.fills_up() {
            return self.alive.round();
        }
        // Births that share an event come and go together, which widens the spread.
        let family = std::iter::successors(Some(self), |estimator| estimator.parent.as_deref());
        let clump: f64 =
            family.filter_map(|estimator| Some(f64::from(estimator.emitter.parent.as_ref()?.count))).product();
        let peak = self.count_alive(Estimate::Peak);
        let likely = 1.02 * peak + 5.0 * (peak * clump).sqrt();
        // Scheduled births cannot bunch up, so one lifetime's worth is a hard limit. Events can, so only their total
        // is.
        let window = if self.parent.is_some() { FOREVER.into() } else { self.lifetime()[2] };
        likely.min(self.births(window + LONGEST_STEP, Estimate::Peak))
    }

    pub fn population(&self) -> f64 {
        if self.fills_up() { self.capacity.into() } else { self.alive.min(self.capacity.into()) }
    }

    /// How many times over its particles are alive, in all the instances that its group has at once.
    pub fn copies(&self, groups: &[InstanceGroup]) -> f64 {
        let Some(group) = groups.iter().find(|group| group.emitters.contains(&self.emitter.name)) else { return 1.0 };
        let particle_seconds = self.births(FOREVER.into(), Estimate::Steady) * self.lifetime()[1];
        let seconds_at_peak = if group.rate > 0.0 && self.alive > 0.0 { particle_seconds / self.alive } else { 0.0 };
        f64::from(group.count) + f64::from(group.rate) * seconds_at_peak
    }

    /// Negative if a prewarm settles it before time zero.
    fn settle_time(&self) -> f64 {
        let emitter = self.emitter;
        let at_once = match emitter.population {
            Some(_) => emitter.lifetime.min >= FOREVER,
            None => emitter.parent.is_none() && emitter.rate + emitter.rate_per_metre == 0.0 && emitter.every.is_none(),
        };
        let filling = match self.lifetime()[2] {
            _ if self.fills_up() => IMMORTAL_WINDOW * f64::from(self.capacity) / self.alive,
            _ if at_once || self.alive == 0.0 => 0.0,
            longest if longest < FOREVER.into() => longest.min(emitter.duration.unwrap_or(FOREVER).into()),
            _ => emitter.duration.map_or(0.0, f64::from),
        };
        let first_birth = f64::from(emitter.delay - emitter.prewarm);
        self.parent.as_ref().map_or(first_birth, |parent| parent.settle_time().max(first_birth)) + filling
    }
}

/// The expected number alive, if that is clearly more than the emitter's capacity. It is `None` for an emitter that is
/// meant to fill up, and for one whose count depends on collisions or on a parent.
pub fn shortfall(emitters: &[Emitter], index: usize) -> Option<u64> {
    let estimator = Estimator::new(emitters, index);
    let is_foreseeable =
        !estimator.fills_up() && estimator.parent.is_none() && estimator.emitter.collision.die_after.is_none();
    (is_foreseeable && estimator.alive > 1.0 + 1.01 * f64::from(estimator.capacity))
        .then_some(estimator.alive.round() as u64)
}

pub fn settle_time(emitters: &[Emitter]) -> f32 {
    Estimator::all(emitters).map(|estimator| estimator.settle_time()).fold(0.0, f64::max).min(FOREVER.into()) as f32
}

/// Room for the deaths within the busiest `seconds`, up to [`MOST_DEATHS_PER_SLOT`] times the emitter's capacity.
pub fn room_for_deaths(emitters: &[Emitter], index: usize, seconds: f64) -> u32 {
    let estimator = Estimator::new(emitters, index);
    let deaths = estimator.events(Trigger::Death, 0.0, seconds + LONGEST_STEP, Estimate::Peak);
    (deaths + 5.0 * deaths.sqrt()).clamp(1.0, MOST_DEATHS_PER_SLOT * f64::from(estimator.capacity)) as u32
}

/// Gives each emitter without a capacity the least that drops no birth.
pub fn fill_capacities(emitters: &mut [Emitter]) {
    let capacities: Vec<_> = Estimator::all(emitters).map(|estimator| estimator.capacity).collect();
    emitters.iter_mut().zip(capacities).for_each(|(emitter, capacity)| emitter.capacity = Some(capacity));
}
