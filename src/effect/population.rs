//! How many particles an effect keeps alive, how much room they need, and how to scale it.
//!
//! Everything follows from one function: the births that a window of time can hold. A particle is alive if it was
//! born within its own lifetime, so the number alive is that function averaged over the lifetimes.

use super::{Emitter, FOREVER, Trigger};

/// Particles that never die get room for this many seconds of births.
const IMMORTAL_WINDOW: f64 = 60.0;
/// A particle holds its place until the end of the step in which it dies. This allows for steps down to 15 Hz.
const LONGEST_STEP: f64 = 1.0 / 15.0;
/// An assumption, since impacts depend on the scenery.
const IMPACTS_PER_LIFE: u32 = 4;
const LIFETIME_SAMPLES: u32 = 64;

/// Whether to count what is expected, or what must be allowed for.
#[derive(Clone, Copy, PartialEq)]
enum Estimate {
    Steady,
    Peak,
}

pub(super) fn parent_of(emitters: &[Emitter], child: usize) -> Option<usize> {
    let name = &emitters[child].parent.as_ref()?.emitter;
    emitters.iter().position(|emitter| emitter.name == *name)
}

/// An emitter with its ancestors, and the figures that its own children depend on.
struct Lineage<'a> {
    emitter: &'a Emitter,
    parent: Option<Box<Lineage<'a>>>,
    /// The expected number alive, given room. For bursts, just after one.
    alive: f64,
    capacity: u32,
}

impl<'a> Lineage<'a> {
    fn new(emitters: &'a [Emitter], index: usize) -> Self {
        let emitter = &emitters[index];
        let parent = parent_of(emitters, index).map(|parent| Box::new(Self::new(emitters, parent)));
        let mut lineage = Self { emitter, parent, alive: 0.0, capacity: 0 };
        lineage.alive = emitter.population.map_or_else(|| lineage.count_alive(Estimate::Steady), f64::from);
        let needed = || (lineage.room_needed().ceil() as u32).max(1);
        lineage.capacity = emitter.capacity.unwrap_or_else(needed);
        lineage
    }

    fn all(emitters: &'a [Emitter]) -> impl Iterator<Item = Self> {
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
        let fired =
            emitter.capacity.filter(|_| estimate == Estimate::Peak && emitter.rate == 0.0 && emitter.burst == 0);
        if let Some(population) = emitter.population.or(fired) {
            let [shortest, mean, longest] = self.lifetime();
            // The first generation is born together, so it dies in a wave.
            let wave = if estimate == Estimate::Peak { (window / (longest - shortest)).min(1.0) } else { 0.0 };
            return f64::from(population) * if emitter.lifetime.min >= FOREVER { 1.0 } else { window / mean + wave };
        }
        // The tolerance settles a burst that falls on the window's edge: expected to be out, allowed to be in.
        let edge = if estimate == Estimate::Peak { 1e-4 } else { -1e-4 };
        let bursts = emitter.every.map_or(1.0, |every| (window / f64::from(every) + edge).ceil().max(1.0));
        f64::from(emitter.rate) * window + f64::from(emitter.burst) * bursts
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
        let family = std::iter::successors(Some(self), |lineage| lineage.parent.as_deref());
        let clump: f64 = family.filter_map(|lineage| Some(f64::from(lineage.emitter.parent.as_ref()?.count))).product();
        let peak = self.count_alive(Estimate::Peak);
        let likely = 1.02 * peak + 5.0 * (peak * clump).sqrt();
        // Births by the clock cannot bunch up, so they have a hard limit. Events are limited only by their total.
        let window = if self.parent.is_some() { FOREVER.into() } else { self.lifetime()[2] };
        likely.min(self.births(window + LONGEST_STEP, Estimate::Peak))
    }

    fn population(&self) -> f64 {
        if self.fills_up() { self.capacity.into() } else { self.alive.min(self.capacity.into()) }
    }

    fn settle_time(&self) -> f64 {
        let emitter = self.emitter;
        let at_once = match emitter.population {
            Some(_) => emitter.lifetime.min >= FOREVER,
            None => emitter.parent.is_none() && emitter.rate == 0.0 && emitter.every.is_none(),
        };
        let filling = match self.lifetime()[2] {
            _ if self.fills_up() => IMMORTAL_WINDOW * f64::from(self.capacity) / self.alive,
            _ if at_once || self.alive == 0.0 => 0.0,
            longest if longest < FOREVER.into() => longest.min(emitter.duration.unwrap_or(FOREVER).into()),
            _ => emitter.duration.map_or(0.0, f64::from),
        };
        let start = self.parent.as_ref().map_or(0.0, |parent| parent.settle_time());
        (start.max((emitter.delay - emitter.prewarm).into()) + filling - self.head_start()).max(0.0)
    }

    fn head_start(&self) -> f64 {
        if self.parent.is_some() { 0.0 } else { (self.emitter.prewarm - self.emitter.delay).max(0.0).into() }
    }
}

pub(super) fn population(emitters: &[Emitter]) -> u64 {
    Lineage::all(emitters).map(|lineage| lineage.population()).sum::<f64>().round() as u64
}

pub(super) fn settle_time(emitters: &[Emitter]) -> f32 {
    Lineage::all(emitters).map(|lineage| lineage.settle_time()).fold(0.0, f64::max).min(FOREVER.into()) as f32
}

/// Gives each emitter without a capacity the least that drops no birth.
pub(super) fn fill_capacities(emitters: &mut [Emitter]) {
    let capacities: Vec<_> = Lineage::all(emitters).map(|lineage| lineage.capacity).collect();
    emitters.iter_mut().zip(capacities).for_each(|(emitter, capacity)| emitter.capacity = Some(capacity));
}

/// A key that causes births.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Tap {
    Population,
    Burst,
    Rate,
}

impl Tap {
    pub const ALL: [Self; 3] = [Self::Population, Self::Burst, Self::Rate];

    pub fn key(self) -> &'static str {
        match self {
            Self::Population => "population",
            Self::Burst => "burst",
            Self::Rate => "rate",
        }
    }

    pub fn get(self, emitter: &Emitter) -> f64 {
        match self {
            Self::Population => emitter.population.unwrap_or(0).into(),
            Self::Burst => emitter.burst.into(),
            Self::Rate => emitter.rate.into(),
        }
    }

    pub fn set(self, emitter: &mut Emitter, amount: f64) {
        match self {
            Self::Population => emitter.population = emitter.population.map(|_| amount as u32),
            Self::Burst => emitter.burst = amount as u32,
            Self::Rate => emitter.rate = amount as f32,
        }
    }
}

/// The setting of one emitter's tap.
#[derive(Clone, Copy, Debug)]
pub(super) struct Share {
    pub emitter: usize,
    pub tap: Tap,
    pub amount: f64,
}

/// The proportions between the open taps, leaving out births for which there is no room.
pub(super) fn shares(emitters: &[Emitter]) -> Vec<Share> {
    let mut shares = Vec::new();
    for (emitter, lineage) in Lineage::all(emitters).enumerate().filter(|(_, lineage)| lineage.alive > 0.0) {
        let kept = lineage.population() / lineage.alive;
        shares.extend(Tap::ALL.map(|tap| Share { emitter, tap, amount: tap.get(lineage.emitter) * kept }));
    }
    shares.retain(|share| share.amount > 0.0);
    if shares.is_empty() {
        // An empty effect has no proportions to keep, so every emitter that can be opened gets the same.
        let roots = emitters.iter().enumerate().filter(|(_, root)| root.parent.is_none());
        let tap = |root: &Emitter| if root.population.is_some() { Tap::Population } else { Tap::Rate };
        shares.extend(roots.map(|(emitter, root)| Share { emitter, tap: tap(root), amount: 1.0 }));
    }
    shares
}

/// Scales `shares` so that, given room, `particles` are alive.
pub(super) fn apportion(emitters: &[Emitter], shares: &[Share], particles: u64) -> Vec<Share> {
    let mut closed = emitters.to_vec();
    closed.iter_mut().for_each(|emitter| Tap::ALL.into_iter().for_each(|tap| tap.set(emitter, 0.0)));
    let alive_per_unit = |share: &Share| {
        let mut trial = closed.clone();
        share.tap.set(&mut trial[share.emitter], 1.0);
        Lineage::all(&trial).map(|lineage| lineage.alive).sum::<f64>()
    };
    let mut queue: Vec<_> = shares.iter().map(|share| (*share, alive_per_unit(share))).collect();
    queue.retain(|&(_, unit)| unit > 0.0);
    // Coarse and small counts are rounded first, so that finer and larger ones, and then rates, make up for them.
    queue.sort_by(|(a, a_unit), (b, b_unit)| {
        let rates_last = (a.tap == Tap::Rate).cmp(&(b.tap == Tap::Rate));
        rates_last.then(b_unit.total_cmp(a_unit)).then(a.amount.total_cmp(&b.amount))
    });

    let mut wanted = particles as f64;
    let scaled = queue.iter().enumerate().map(|(i, &(share, unit))| {
        let weight: f64 = queue[i..].iter().map(|(share, unit)| share.amount * unit).sum();
        let mut amount = share.amount * wanted.max(0.0) / weight;
        if share.tap != Tap::Rate {
            amount = amount.round().max(if wanted >= unit { 1.0 } else { 0.0 });
        }
        wanted -= amount * unit;
        Share { amount, ..share }
    });
    scaled.collect()
}
