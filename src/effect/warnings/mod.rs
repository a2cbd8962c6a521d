//! Finds keys that are valid but are probably mistakes.

mod finding;
mod idle;
mod stalls;

use std::fmt;

use self::finding::{Finding, Written, those_that_hold};
use self::{idle::idle_keys, stalls::stalls};
use super::assets::{NormalMap, mesh_uses};
use super::diagnostic::{Diagnostic, child};
use super::format::{Blend, Emitter, FOREVER, Paint, Shape, Spec, Trigger};
use super::load::Effect;
use super::population::{instances_wanted, parent_of, shortfall};
use super::value::Value;
use crate::interface::{MAX_REBIRTHS, PATH_LEGS};

/// The step rate of the default settings.
const USUAL_STEP_RATE: f64 = 60.0;

/// A key that has no effect, or defeats another. It displays as an error in an effect does, with its place and a
/// remedy.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Warning(pub(crate) String);

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

impl Effect {
    /// Keys that are valid but are probably mistakes, and parts of mesh files that are left out. The effect still runs.
    pub fn warnings(&self) -> Vec<Warning> {
        self.warnings_at(USUAL_STEP_RATE)
    }

    /// The same, for an effect that takes `step_rate` steps a second in place of 60.
    pub fn warnings_at(&self, step_rate: f64) -> Vec<Warning> {
        let (spec, source) = (self.spec(), &self.0.source);
        let of_emitters = spec.emitters.iter().enumerate().flat_map(|(index, emitter)| {
            let key = child("emitter", index);
            let all = [
                births(spec, index),
                idle_keys(spec, emitter, Written { source, emitter_key: &key }),
                too_fast_for_a_step(emitter, step_rate * f64::from(spec.substeps())),
                self.solid_texture(emitter),
                self.odd_normal_map(emitter),
                self.missing_colors(emitter, Written { source, emitter_key: &key }),
                idle_in_instances(spec, emitter),
            ];
            all.concat().into_iter().map(move |(name, message)| Diagnostic::new(child(&key, name), message))
        });
        let of_meshes = mesh_uses(spec).flat_map(|(key, file, _)| {
            let of_colors = self.shows_colors(&key).then_some(&self.mesh(file).colors_left_out).into_iter().flatten();
            self.mesh(file)
                .left_out
                .iter()
                .chain(of_colors)
                .map(move |omission| Diagnostic::new(&key, format!("{file}: {omission}")))
        });
        let all = of_emitters.chain(of_meshes).chain(unused_properties(spec)).chain(dropped_instances(spec));
        let all = all.chain(stalls(self, step_rate));
        all.map(|diagnostic| Warning(source.error(diagnostic).to_string())).collect()
    }

    /// Whether the mesh that `key` names would show colours of its own.
    fn shows_colors(&self, key: &str) -> bool {
        let table = key.rsplit_once('.').map_or(key, |(table, _)| table);
        let holds = |key: String, value: Value| self.get(&key) == Some(value);
        match table.strip_suffix(".shape") {
            Some(emitter) => holds(child(emitter, "color"), "shape".into()),
            None => ["mesh_colors", "surface.mesh_colors"].iter().any(|name| holds(child(table, name), true.into())),
        }
    }

    fn missing_colors(&self, emitter: &Emitter, written: Written) -> Vec<Finding> {
        let is_plain = |file: &String| !self.mesh(file).has_colors();
        let has_plain_shape = matches!(&emitter.shape, Shape::Mesh { file, .. } if is_plain(file));
        let no_colors = "the mesh has no colours of its own; export it with vertex colours or a texture";
        written.idle([
            (has_plain_shape && emitter.color == Paint::OfShape, &["color"], no_colors),
            (emitter.sprite.mesh.as_ref().is_some_and(is_plain), &["sprite.mesh_colors"], no_colors),
        ])
    }

    fn odd_normal_map(&self, emitter: &Emitter) -> Vec<Finding> {
        let problem = |name: &String| Some(format!("{name}: {}", NormalMap::new(self.texture(name)).problem()?));
        Vec::from_iter(
            emitter.sprite.normal_map.as_ref().and_then(problem).map(|message| ("sprite.normal_map", message)),
        )
    }

    fn solid_texture(&self, emitter @ Emitter { sprite, blend, .. }: &Emitter) -> Vec<Finding> {
        let is_solid = sprite.texture.as_ref().is_some_and(|name| !self.texture(name).has_transparency());
        those_that_hold([(
            is_solid && *blend == Blend::Alpha && !sprite.alpha_from_brightness && !emitter.distorts(),
            "sprite.texture",
            "the texture has no transparency, so each particle is a rectangle; for art on black, set \
             `sprite.alpha_from_brightness = true` or `blend = \"additive\"`",
        )])
    }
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

fn dropped_instances(spec: &Spec) -> impl Iterator<Item = Diagnostic> {
    spec.instances.iter().enumerate().filter_map(|(index, group)| {
        let wanted = instances_wanted(&spec.emitters, group).round();
        let message = format!("about {wanted} would run at once, so instances will be dropped; raise or remove it");
        (wanted > group.capacity().into())
            .then(|| Diagnostic::new(child(&child("instances", index), "capacity"), message))
    })
}

/// A look that is not in use may read a property, so an effect with looks gets none of these.
fn unused_properties(spec: &Spec) -> impl Iterator<Item = Diagnostic> {
    let uses = |emitter: &Emitter, index| {
        let mut read = emitter.formulas.all().flat_map(|program| program.properties());
        !emitter.looks.is_empty() || emitter.bound.0.contains(&Some(index)) || read.any(|it| it == index)
    };
    let unused = spec.properties.keys().enumerate();
    let unused = unused.filter(move |&(index, _)| !spec.emitters.iter().any(|emitter| uses(emitter, index)));
    unused.map(|(_, name)| Diagnostic::new(child("properties", name), "nothing depends on it; use it, or remove it"))
}

fn idle_in_instances(spec: &Spec, emitter: &Emitter) -> Vec<Finding> {
    let is_instanced = spec.instances.iter().any(|group| group.emitters.contains(&emitter.name));
    those_that_hold([(is_instanced && emitter.marker, "marker", "an instance has no marker; remove it")])
}

fn too_fast_for_a_step(emitter: &Emitter, step_rate: f64) -> Vec<Finding> {
    let lives = f64::from(emitter.lifetime.mean().recip()) / step_rate;
    let legs = emitter.path.as_ref().map_or(0.0, |path| path.points.len() as f64 / f64::from(path.period) / step_rate);
    // A step may start anywhere on its first leg.
    let most_legs = PATH_LEGS - 1;
    let rebirths = format!(
        "at {step_rate} steps a second, a particle would be reborn over {MAX_REBIRTHS} times in a step, so some lives \
         will be dropped; lengthen it, or raise the step rate"
    );
    let corners = format!(
        "at {step_rate} steps a second, a step would cover over {most_legs} legs, so births will cut corners; lengthen \
         it, or raise the step rate"
    );
    those_that_hold([
        (
            emitter.modifiers.iter().any(|it| it.flock_rate() > 0.5 * step_rate),
            "modifier",
            "the flock's rates are too high for the step, so they are held back; lower them, or raise the step rate",
        ),
        (emitter.population.is_some() && lives > MAX_REBIRTHS.into(), "lifetime", &rebirths),
        (legs > most_legs.into(), "path.period", &corners),
    ])
}
