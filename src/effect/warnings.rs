//! Finds keys that are valid but are probably mistakes.

use std::fmt;

use super::assets::mesh_uses;
use super::diagnostic::{Diagnostic, child};
use super::format::{Blend, Emitter, FOREVER, Modifier, Size, Space, Spec, Trigger};
use super::load::Effect;
use super::parse::source::Source;
use super::population::{parent_of, shortfall};
use crate::interface::{MAX_REBIRTHS, PATH_LEGS};

/// The step rate of the default settings.
const USUAL_STEP_RATE: f64 = 60.0;

/// A fast GPU sets up about this many triangles in a frame of 60 Hz.
const MANY_TRIANGLES: u64 = 100_000_000;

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
                idle_keys(emitter, &key, source),
                too_fast_for_a_step(emitter, step_rate * f64::from(spec.substeps())),
                self.solid_texture(emitter),
                self.heavy_mesh(emitter),
                idle_lighting_keys(emitter, &key, source),
                idle_in_instances(spec, emitter),
            ];
            all.concat().into_iter().map(move |(name, message)| Diagnostic::new(child(&key, name), message))
        });
        let of_meshes = mesh_uses(spec).flat_map(|(key, file, _)| {
            self.mesh(file).left_out.iter().map(move |omission| Diagnostic::new(&key, format!("{file}: {omission}")))
        });
        let all = of_emitters.chain(of_meshes).chain(unused_properties(spec));
        all.map(|diagnostic| Warning(source.error(diagnostic).to_string())).collect()
    }

    fn heavy_mesh(&self, emitter: &Emitter) -> Vec<Finding> {
        let each = emitter.sprite.mesh.as_ref().map_or(0, |name| self.mesh(name).indices.len() as u64 / 3);
        let total = each * u64::from(emitter.capacity());
        let message = format!("a frame may have {total} triangles, which can stall a GPU; use a coarser mesh");
        those_that_hold([(total > MANY_TRIANGLES, "sprite.mesh", &message)])
    }

    fn solid_texture(&self, Emitter { sprite, blend, .. }: &Emitter) -> Vec<Finding> {
        let is_solid = sprite.texture.as_ref().is_some_and(|name| !self.texture(name).has_transparency());
        those_that_hold([(
            is_solid && *blend == Blend::Alpha && !sprite.alpha_from_brightness,
            "sprite.texture",
            "the texture has no transparency, so each particle is a rectangle; for art on black, set \
             `sprite.alpha_from_brightness = true` or `blend = \"additive\"`",
        )])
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

fn idle_lighting_keys(emitter: &Emitter, key: &str, source: &Source) -> Vec<Finding> {
    let written = |name: &str| source.position(&child(key, name)).is_some();
    let needs_light = "the particles take no light; set `lit = true`";
    those_that_hold([
        (emitter.sprite.normal_map.is_some() && !emitter.is_lit(), "sprite.normal_map", needs_light),
        (written("forward_scattering") && !emitter.is_lit(), "forward_scattering", needs_light),
        (written("shadow_strength") && !emitter.shadows, "shadow_strength", "it casts none; set `shadows = true`"),
        (emitter.shadows && !emitter.casts_shadows(), "shadows", "a size in pixels casts no shadow; change `facing`"),
    ])
}

fn follows_life(modifier: &Modifier) -> bool {
    match modifier {
        Modifier::ColorOverLife { .. } | Modifier::AlphaOverLife { .. } | Modifier::SizeOverLife { .. } => true,
        Modifier::Gravity { .. }
        | Modifier::Drag { .. }
        | Modifier::Turn { .. }
        | Modifier::Attractor { .. }
        | Modifier::Vortex { .. }
        | Modifier::Turbulence { .. }
        | Modifier::Anchor {}
        | Modifier::DeJong { .. }
        | Modifier::VectorField { .. }
        | Modifier::Flock { .. }
        | Modifier::SoftCollision { .. }
        | Modifier::Formula { .. }
        | Modifier::Spin { .. }
        | Modifier::BounceFade { .. }
        | Modifier::BounceColor { .. }
        | Modifier::BounceInvert {} => false,
    }
}

fn idle_keys(emitter: &Emitter, key: &str, source: &Source) -> Vec<Finding> {
    let written = |name: &str| source.position(&child(key, name)).is_some();
    let looks = &emitter.looks;
    let follows_life = emitter.modifiers.iter().any(follows_life);
    let is_aimed = written("velocity.direction") || written("velocity.spread");
    let (Size::Uniform(width) | Size::Separate { width, .. }) = emitter.size;
    let is_tiled_in_vain = emitter.trail.as_ref().is_some_and(|it| it.tile.is_some() && it.texture.is_none());
    let is_speck = emitter.is_sized_in_pixels() && width.max < 1.0 && !written("size") && looks.is_empty();
    let is_local = emitter.space == Space::Local;
    let is_still = emitter.sprite.random_start && emitter.sprite.fps.is_none();
    let replaced = |name, in_all: bool| written(name) && !looks.is_empty() && in_all;
    those_that_hold([
        (follows_life && !written("lifetime"), "lifetime", "missing, so curves over life never move; add one"),
        (is_aimed && !written("velocity.speed"), "velocity.speed", "missing, so the cone has no effect; add one"),
        (emitter.world_forces && !is_local, "world_forces", "forces are in world space already; remove it"),
        (
            emitter.velocity.inherit != 0.0 && is_local,
            "velocity.inherit",
            "local particles move with the emitter; remove it",
        ),
        (
            emitter.half_resolution && !emitter.is_half_resolution() && looks.is_empty(),
            "half_resolution",
            "opaque sprites, meshes, spheres and overlays are always drawn at full resolution; remove it",
        ),
        (is_tiled_in_vain, "trail.tile", "there is no texture to repeat; add `trail.texture`"),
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
