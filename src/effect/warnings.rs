//! Finds keys that are valid but are probably mistakes.

use std::fmt;

use super::diagnostic::{Diagnostic, child};
use super::format::{Emitter, FOREVER, Facing, Modifier, Size, Spec, Trigger};
use super::load::Effect;
use super::parse::source::Source;
use super::population::{parent_of, shortfall};

/// A key that has no effect, or defeats another. It displays as an error in an effect does, with its place and a
/// remedy.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Warning(String);

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

impl Effect {
    /// Keys that are valid but are probably mistakes. The effect still runs.
    pub fn warnings(&self) -> Vec<Warning> {
        let (spec, source) = (self.spec(), &self.0.source);
        let found = (0..spec.emitters.len()).flat_map(|index| {
            let key = child("emitter", index);
            let all = [births(spec, index), idle_keys(&spec.emitters[index], &key, source)].concat();
            all.into_iter().map(move |(name, message)| Diagnostic::new(child(&key, name), message))
        });
        found.map(|diagnostic| Warning(source.error(diagnostic).to_string())).collect()
    }
}

/// A key within an emitter, and what to say of it.
type Finding = (&'static str, String);

fn those_that_hold<const N: usize>(cases: [(bool, &'static str, &str); N]) -> Vec<Finding> {
    cases.into_iter().filter(|&(holds, ..)| holds).map(|(_, key, message)| (key, message.into())).collect()
}

fn births(spec: &Spec, index: usize) -> Vec<Finding> {
    let emitter = &spec.emitters[index];
    let bounces = |emitter: &Emitter| emitter.collision.enabled && !spec.colliders.is_empty();
    let dies =
        |emitter: &Emitter| emitter.lifetime.min < FOREVER || bounces(emitter) && emitter.collision.die_after.is_some();
    let waits_in_vain = |trigger, happens: &dyn Fn(&Emitter) -> bool| {
        let parent = emitter.parent.as_ref().zip(parent_of(&spec.emitters, index));
        parent.is_some_and(|(link, parent)| link.on == trigger && !happens(&spec.emitters[parent]))
    };
    let mut found = those_that_hold([
        (emitter.every.is_some() && emitter.burst == 0, "every", "there is no burst to repeat; add `burst`"),
        (waits_in_vain(Trigger::Death, &dies), "parent", "the parent's particles never die; give them a `lifetime`"),
        (
            waits_in_vain(Trigger::Impact, &bounces),
            "parent",
            "the parent's particles hit nothing; they need a collider and `collision.enabled`",
        ),
    ]);
    found.extend(shortfall(&spec.emitters, index).map(|alive| {
        ("capacity", format!("about {alive} would be alive, so births will be dropped; raise or remove it"))
    }));
    found
}

fn idle_keys(emitter: &Emitter, key: &str, source: &Source) -> Vec<Finding> {
    let written = |name: &str| source.position(&child(key, name)).is_some();
    let looks = &emitter.looks;
    let follows_life = emitter.modifiers.iter().any(|modifier| {
        matches!(
            modifier,
            Modifier::ColorOverLife { .. } | Modifier::AlphaOverLife { .. } | Modifier::SizeOverLife { .. }
        )
    });
    let is_aimed = written("velocity.direction") || written("velocity.spread");
    let (Size::Uniform(width) | Size::Separate { width, .. }) = emitter.size;
    let is_speck = matches!(emitter.facing, Facing::Pixels | Facing::Overlay)
        && width.max < 1.0
        && !written("size")
        && looks.is_empty();
    let is_still = emitter.sprite.random_start && emitter.sprite.fps.is_none();
    let replaced = |name, in_all: bool| written(name) && !looks.is_empty() && in_all;
    those_that_hold([
        (follows_life && !written("lifetime"), "lifetime", "missing, so curves over life never move; add one"),
        (is_aimed && !written("velocity.speed"), "velocity.speed", "missing, so the cone has no effect; add one"),
        (is_speck, "size", "missing, and with this `facing` it is in pixels; try 8"),
        (is_still && looks.iter().all(|it| it.sprite.is_none()), "sprite", "`random_start` needs `fps`; add it"),
        (replaced("size", looks.iter().all(|it| it.size.is_some())), "size", "every look replaces it; set it there"),
        (
            replaced("sprite", looks.iter().all(|it| it.sprite.is_some())),
            "sprite",
            "every look replaces it; set it there",
        ),
    ])
}
