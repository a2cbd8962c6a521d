//! When each emitter gives birth, and for how long its particles can be seen.

use super::format::{Emitter, FOREVER, Spec, Trigger};
use super::load::Effect;
use super::population::{last_birth, parent_of};

/// The time in which an emitter is active, in seconds on the clock of [`World::now`](crate::World::now).
///
/// A prewarm lies before zero, and what never ends is infinite. A sub-emitter's times are bounds, since only the
/// simulation can tell when its parent's events come.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct EmitterSpan {
    /// The emitter's name.
    pub name: String,
    /// When its births begin.
    pub first_birth: f64,
    /// When they end.
    pub last_birth: f64,
    /// When its last particle has died, and its last trail has run out.
    pub end: f64,
}

impl Effect {
    /// The span of each emitter, in the order of the file. One whose `[[instances]]` keep coming, at a rate or by
    /// clicks, never ends.
    ///
    /// ```
    /// let effect = lutin::Effect::parse("format = 1\n[[emitter]]\ndelay = 1\nduration = 2\nlifetime = 0.5")?;
    /// let span = &effect.spans()[0];
    /// assert_eq!([span.first_birth, span.last_birth, span.end], [1.0, 3.0, 3.5]);
    /// # Ok::<(), lutin::Error>(())
    /// ```
    pub fn spans(&self) -> Vec<EmitterSpan> {
        let span = |(index, emitter): (usize, &Emitter)| {
            let [first_birth, last_birth] = births(self.spec(), index);
            let end = last_birth + longest_life(emitter) + f64::from(emitter.trail_outlives_by().unwrap_or(0.0));
            EmitterSpan { name: emitter.name.clone(), first_birth, last_birth, end }
        };
        self.spec().emitters.iter().enumerate().map(span).collect()
    }
}

fn longest_life(emitter: &Emitter) -> f64 {
    if emitter.lifetime.max < FOREVER { emitter.lifetime.max.into() } else { f64::INFINITY }
}

/// The times of an emitter's first and last births.
fn births(spec: &Spec, index: usize) -> [f64; 2] {
    let emitter = &spec.emitters[index];
    let (prewarm, opens) = (f64::from(emitter.prewarm), f64::from(emitter.delay) - f64::from(emitter.prewarm));
    let [first, last] = match parent_of(&spec.emitters, index).zip(emitter.parent.as_ref()) {
        None => [opens, last_birth(std::slice::from_ref(emitter)) - prewarm],
        Some((parent, link)) => {
            let ([first, last], parent) = (births(spec, parent), &spec.emitters[parent]);
            let waits_for_old_age = link.on == Trigger::Death && parent.collision.die_after.is_none();
            let wait = if waits_for_old_age && parent.lifetime.min < FOREVER { parent.lifetime.min } else { 0.0 };
            let closes = opens + emitter.duration.map_or(f64::INFINITY, f64::from);
            [(first + f64::from(wait)).max(opens), (last + longest_life(parent)).min(closes)]
        }
    };
    let mut groups = spec.instances.iter().filter(|group| group.emitters.contains(&emitter.name));
    let keeps_coming = groups.any(|group| group.rate > 0.0 || group.on_click);
    [first, if keeps_coming { f64::INFINITY } else { last.max(first) }]
}
