//! The one list of bodies that an effect's emitters with `mutual_gravity` share.

use crate::{
    effect::{Emitter, Modifier},
    interface::{BODIES_PER_WORKGROUP, GravityPush},
};

/// The most pairs in one step. A modest GPU takes most of a second over them.
pub const MOST_PAIRS: f64 = (1u64 << 36) as f64;

/// One emitter's part of the list.
pub struct BodyRange {
    /// Its index in the effect.
    pub emitter: usize,
    /// Its slots, rounded up to whole workgroups.
    pub length: u32,
    pub push: GravityPush,
}

/// The emitters that pull come first, so that no time goes to those of zero strength.
#[derive(Default)]
pub struct BodyList {
    pub ranges: Vec<BodyRange>,
}

impl BodyList {
    /// `slots` gives those of the emitter at an index.
    pub fn new(emitters: &[Emitter], slots: impl Fn(usize) -> u32) -> Self {
        let (mut ranges, mut softest) = (Vec::new(), 0.0);
        for (emitter, spec) in emitters.iter().enumerate() {
            for modifier in &spec.modifiers {
                let Modifier::MutualGravity { strength, softness } = *modifier else { continue };
                let length = slots(emitter).checked_next_multiple_of(BODIES_PER_WORKGROUP).unwrap_or(u32::MAX);
                ranges.push(BodyRange { emitter, length, push: GravityPush { strength, ..GravityPush::default() } });
                softest = softness.max(softest);
            }
        }
        ranges.sort_by_key(|range| range.push.strength == 0.0);
        let pulling = ranges.iter().filter(|range| range.push.strength != 0.0);
        let pulling_bodies = pulling.map(|range| range.length).fold(0, u32::saturating_add);
        let mut first_body = 0;
        for BodyRange { length, push, .. } in &mut ranges {
            *push = GravityPush { softness_squared: softest * softest, first_body, pulling_bodies, ..*push };
            first_body = first_body.saturating_add(*length);
        }
        Self { ranges }
    }

    pub fn length(&self) -> u64 {
        self.ranges.iter().map(|range| u64::from(range.length)).sum()
    }

    /// In one substep, with every emitter full.
    pub fn pairs(&self) -> f64 {
        self.ranges.first().map_or(0.0, |range| f64::from(range.push.pulling_bodies)) * self.length() as f64
    }
}
