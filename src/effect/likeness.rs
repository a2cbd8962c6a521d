//! Tells an edit of how an effect looks from an edit of how it moves.
//!
//! Only the keys that are named here are known to leave the simulation alone. Any other counts as a change.

use std::{collections::BTreeMap, sync::Arc};

use super::format::{Emitter, Facing, Geometry, Modifier, Spec};
use super::formula::{Formulas, Moment};
use super::load::Effect;
use crate::interface::AttributeSet;
use crate::params::{ColliderSet, EmitterFeatures};

impl Effect {
    /// Whether the two have the same particles at every moment, and differ at most in how those are drawn.
    ///
    /// It errs toward `false`. A [`Checkpoint`](crate::Checkpoint) outlasts the edits for which it is `true`.
    ///
    /// ```
    /// let effect = lutin::Effect::parse("format = 1\n[[emitter]]")?;
    /// let [mut red, mut brief] = [effect.clone(), effect.clone()];
    /// red.set("emitter.0.color", "#ff0000")?;
    /// brief.set("emitter.0.lifetime", 0.5)?;
    /// assert!(effect.simulates_as(&red) && !effect.simulates_as(&brief));
    /// # Ok::<(), lutin::Error>(())
    /// ```
    pub fn simulates_as(&self, other: &Self) -> bool {
        let (assets, others) = (&self.0.assets, &other.0.assets);
        Arc::ptr_eq(&self.0, &other.0)
            || drawn_like(self.spec(), other.spec()) == *other.spec()
                && stored_attributes(self) == stored_attributes(other)
                && agree(&assets.meshes, &others.meshes, |mesh| &mesh.value)
                && agree(&assets.vector_grids, &others.vector_grids, |grid| &grid.value)
                && agree(&assets.fields, &others.fields, |field| field)
    }
}

/// How particles are drawn can decide what they store, such as the normal at their place of birth.
fn stored_attributes(effect: &Effect) -> Option<Vec<AttributeSet>> {
    let (spec, colliders) = (effect.spec(), ColliderSet::new(effect, &[]).ok()?);
    let stored = |emitter| EmitterFeatures::new(emitter, spec.properties.len(), &colliders).attributes();
    Some(spec.emitters.iter().map(stored).collect())
}

/// Whether each file that both name has the same contents in both. Equal contents share one `Arc`.
fn agree<K: Ord, V, T>(one: &BTreeMap<K, V>, other: &BTreeMap<K, V>, contents: fn(&V) -> &Arc<T>) -> bool {
    one.iter().all(|(name, asset)| other.get(name).is_none_or(|other| Arc::ptr_eq(contents(asset), contents(other))))
}

/// `spec`, with all that only drawing reads taken from `model`.
fn drawn_like(spec: &Spec, model: &Spec) -> Spec {
    let (mut copy, model) = (spec.clone(), model.clone());
    (copy.description, copy.background, copy.sky) = (model.description, model.background, model.sky);
    (copy.draw, copy.order, copy.lighting, copy.post) = (model.draw, model.order, model.lighting, model.post);
    // A depth collider makes particles bounce off whatever the camera sees.
    if !spec.colliders.iter().any(|collider| matches!(collider.geometry, Geometry::Depth { .. })) {
        (copy.camera, copy.solids) = (model.camera, model.solids);
        copy.colliders.iter_mut().zip(model.colliders).for_each(|(collider, model)| collider.surface = model.surface);
    }
    for (emitter, model) in copy.emitters.iter_mut().zip(model.emitters) {
        let mut links = spec.emitters.iter().flat_map(|child| &child.parent);
        // A child stores the colour that its parent had.
        if !links.any(|link| link.inherit_color && link.emitter == emitter.name) {
            take_colors(emitter, &model);
        }
        take_style(emitter, model);
    }
    copy
}

/// Takes all that a particle's colour may depend on.
fn take_colors(emitter: &mut Emitter, model: &Emitter) {
    emitter.color = model.color.clone();
    (emitter.alpha, emitter.intensity, emitter.size) = (model.alpha, model.intensity, model.size);
    let moving = |it: &Emitter| Vec::from_iter(it.modifiers.iter().filter(|it| !is_only_drawn(it)).cloned());
    // Among colliders, which a program may add, a mesh that spins also stores how long it has been at rest.
    let spins = |it: &Emitter| it.modifiers.iter().any(|it| matches!(it, Modifier::Spin { .. }));
    if moving(emitter) == moving(model) && (emitter.sprite.mesh.is_none() || spins(emitter) == spins(model)) {
        emitter.modifiers.clone_from(&model.modifiers);
    }
    let mut formulas = Formulas::clone(&emitter.formulas);
    formulas.0[Moment::Draw as usize] = model.formulas.at(Moment::Draw).clone();
    emitter.formulas = formulas.into();
}

fn is_only_drawn(modifier: &Modifier) -> bool {
    matches!(
        modifier,
        Modifier::ColorOverLife { .. }
            | Modifier::AlphaOverLife { .. }
            | Modifier::SizeOverLife { .. }
            | Modifier::Spin { .. }
            | Modifier::BounceFade { .. }
            | Modifier::BounceColor { .. }
            | Modifier::BounceInvert {}
            | Modifier::Formula { at: Moment::Draw, .. }
    )
}

/// Takes the rest of how particles are drawn. The look in use has already been applied to both.
fn take_style(emitter: &mut Emitter, model: Emitter) {
    // These decide whether a particle stores its heading and its roll.
    let stored = |it: &Emitter| (it.facing == Facing::Velocity, it.sprite.face_motion, it.sprite.mesh.is_some());
    if stored(emitter) == stored(&model) {
        (emitter.facing, emitter.sprite) = (model.facing, model.sprite);
    }
    if let Some((trail, model)) = emitter.trail.as_mut().zip(model.trail) {
        (trail.width, trail.alpha) = (model.width, model.alpha);
        (trail.gradient, trail.taper) = (model.gradient, model.taper);
        // The steps measure the way along a fixed texture.
        if !trail.fixed {
            (trail.texture, trail.tile) = (model.texture, model.tile);
        }
    }
    if let Some((ribbon, model)) = emitter.ribbon.as_mut().zip(model.ribbon) {
        (ribbon.width, ribbon.gradient, ribbon.taper) = (model.width, model.gradient, model.taper);
        if !ribbon.fixed {
            (ribbon.texture, ribbon.tile) = (model.texture, model.tile);
        }
    }
    (emitter.marker, emitter.looks, emitter.use_look) = (model.marker, model.looks, model.use_look);
    (emitter.blend, emitter.sort, emitter.half_resolution) = (model.blend, model.sort, model.half_resolution);
    (emitter.has_own_blend, emitter.is_in_depth_order) = (model.has_own_blend, model.is_in_depth_order);
    (emitter.axis, emitter.pivot, emitter.stretch) = (model.axis, model.pivot, model.stretch);
    (emitter.soft, emitter.near_fade, emitter.distortion) = (model.soft, model.near_fade, model.distortion);
    (emitter.lit, emitter.forward_scattering, emitter.light) = (model.lit, model.forward_scattering, model.light);
    (emitter.shadows, emitter.shadow_strength) = (model.shadows, model.shadow_strength);
}
