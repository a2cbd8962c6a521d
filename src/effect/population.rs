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
        let start = match &self.parent {
            Some(parent) => parent.settle_time().max(emitter.delay.into()),
            None => (emitter.delay - emitter.prewarm).into(),
        };
        (start + filling).max(0.0)
    }
}

pub(super) fn population(emitters: &[Emitter]) -> u64 {
    Lineage::all(emitters).map(|lineage| lineage.population()).sum::<f64>().round() as u64
}

/// How many would be alive, if that is clearly more than the emitter has room for. Left out are one that fills up by
/// design, and any whose count is only a guess.
pub(super) fn shortfall(emitters: &[Emitter], index: usize) -> Option<u64> {
    let lineage = Lineage::new(emitters, index);
    let is_foreseeable =
        !lineage.fills_up() && lineage.parent.is_none() && lineage.emitter.collision.die_after.is_none();
    (is_foreseeable && lineage.alive > 1.0 + 1.01 * f64::from(lineage.capacity)).then_some(lineage.alive.round() as u64)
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
            // Leave something for the taps to come, and never round the whole effect down to nothing.
            let later = (queue.len() - i - 1) as f64;
            let most = if later > 0.0 { ((wanted - later) / unit).floor() } else { f64::INFINITY };
            let stays_open = wanted >= unit || later == 0.0 && particles > 0 && wanted == particles as f64;
            amount = amount.round().min(most).max(if stays_open { 1.0 } else { 0.0 });
        }
        wanted -= amount * unit;
        Share { amount, ..share }
    });
    scaled.collect()
}

#[cfg(test)]
mod tests {
    use crate::effect::{Effect, Emitter};

    fn effect(emitters: &str) -> Effect {
        Effect::parse(&format!("format = 1\nemitter = [{emitters}]")).unwrap()
    }

    fn capacities(effect: &Effect) -> Vec<u32> {
        effect.spec().emitters.iter().map(Emitter::capacity).collect()
    }

    #[test]
    fn each_source_of_births_has_its_population_capacity_and_settling_time() {
        for (emitter, population, capacity, seconds) in [
            ("{ population = 50 }", 50, 50, 0.0),
            ("{ population = 0 }", 0, 1, 0.0),
            ("{ population = 50, lifetime = [0, 5], prewarm = 1 }", 50, 50, 4.0),
            ("{ burst = 50, lifetime = [1, 2], delay = 3 }", 50, 50, 3.0),
            ("{ burst = 50, every = 2, lifetime = 1 }", 50, 50, 1.0),
            ("{ burst = 50, every = 1, lifetime = 3 }", 150, 200, 3.0),
            ("{ rate = 100, lifetime = 2 }", 200, 207, 2.0),
            // 15,667 with a step's worth, then 2% and five standard deviations.
            ("{ rate = 10_000, lifetime = [1, 2] }", 15_000, 16_606, 2.0),
            ("{ rate = 10_000, lifetime = [1, 2], capacity = 99 }", 99, 99, 2.0),
            ("{ rate = 100, duration = 3 }", 300, 300, 3.0),
            ("{}", 6000, 6000, 60.0),
            ("{ rate = 10, capacity = 70 }", 70, 70, 7.0),
            ("{ capacity = 70 }", 0, 70, 0.0),
        ] {
            let effect = effect(emitter);
            let found = (effect.population(), capacities(&effect)[0], effect.settle_time());
            assert_eq!(found, (population, capacity, seconds), "{emitter}");
        }
    }

    #[test]
    fn sub_emitters_follow_their_parents_events() {
        for (parent, on, children, capacity) in [
            ("rate = 100, lifetime = 2", "death", 1000, 1605),
            ("rate = 100, lifetime = 2", "impact", 4000, 5385),
            ("rate = 100, lifetime = 2, collision.die_after = 1", "impact", 1000, 1605),
            ("burst = 200, lifetime = 2", "death", 2000, 2000),
            ("population = 200, lifetime = 2", "death", 1000, 4004),
            ("population = 200", "death", 0, 1),
            ("population = 200", "path", 60_000, 71_383),
        ] {
            let child = format!("lifetime = 1, parent = {{ emitter = 'a', on = '{on}', count = 10 }}");
            let effect = effect(&format!("{{ {child} }}, {{ name = 'a', {parent} }}"));
            assert_eq!((effect.population() - 200, capacities(&effect)[0]), (children, capacity), "{parent}: {on}");
        }
    }

    #[test]
    fn scaling_is_exact_and_keeps_small_emitters() {
        let mut effect = effect("{ population = 1000, capacity = 5000 }, { burst = 1 }, { population = 333 }");
        for (particles, expected) in [(3, [1, 1, 1]), (100, [74, 1, 25]), (1 << 20, [786_039, 786, 261_751])] {
            effect.set_population(particles).unwrap();
            assert_eq!((effect.population(), capacities(&effect)), (particles, expected.to_vec()));
        }
    }

    #[test]
    fn scaling_neither_sticks_nor_drifts() {
        let mut effect = effect(
            "{ name = 'a', rate = 3, lifetime = [1, 2] }, { burst = 7, every = 1, lifetime = 2 }, \
             { lifetime = 1, parent = { emitter = 'a', count = 50 }, capacity = 1000 }",
        );
        effect.set_population(5000).unwrap();
        let first = effect.source().to_owned();
        for particles in [0, 1, 2, 40, 1 << 22, 0, 5000] {
            effect.set("post.exposure", 1).and_then(|()| effect.set_population(particles)).unwrap();
            assert_eq!(effect.population(), particles);
        }
        assert_eq!(effect.source().replace("\npost.exposure = 1", ""), first);
    }

    #[test]
    fn scaling_starts_an_empty_effect_and_never_empties_a_coarse_one() {
        let coarse = "{ name = 'a', burst = 2, lifetime = 1 }, { parent = { emitter = 'a', count = 99 } }";
        for (emitters, expected) in [("{ population = 0 }", 10), ("{ rate = 0, lifetime = 2 }", 10), (coarse, 100)] {
            let mut effect = effect(emitters);
            effect.set_population(10).unwrap();
            assert_eq!(effect.population(), expected, "{emitters}");
        }
    }

    #[test]
    fn scaling_too_far_changes_nothing() {
        let mut effect = effect("{ population = 5 }");
        let error = effect.set_population(1 << 40).unwrap_err();
        assert_eq!(error.to_string(), "effect: 1099511627776 particles are too many; ask for fewer");
        assert_eq!(effect.population(), 5);
    }
}
