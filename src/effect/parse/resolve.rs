//! What the schema cannot say: rules that span several keys, and defaults that depend on other values.

use glam::Vec3;
use serde_json::Value as Json;

use super::source::Source;
use crate::effect::assets::built_in;
use crate::effect::diagnostic::{Diagnostic, child, suggest};
use crate::effect::format::{
    Collider, Emitter, Geometry, Light, MOST_INSTANCES, Modifier, Order, PropertyRole, SMALLEST, Size, Space, Span,
    Spec, Sprite, SpriteShape,
};
use crate::effect::matter::MOST_SPACING_RATIO;
use crate::effect::population::{fill_capacities, last_trace_of_instance, parent_of};

const DEFAULT_RATE: f32 = 100.0;
/// The stiffness of a contact grows with the square of this.
const SOFT_COLLISION_SUBSTEPS: u32 = 4;
/// In spacings. The balls of a liquid must overlap well to merge, and grains only enough to hide the gaps.
const LIQUID_SIZE: f32 = 2.6;
const GRAIN_SIZE: f32 = 1.4;
const MOST_COLLIDERS: usize = 32;
/// An instance holds its place for up to three steps more than it lasts. This allows for steps down to 15 Hz.
const INSTANCE_MARGIN: f64 = 0.2;
const ROOM_FOR_CLICKS: f64 = 32.0;

type Checked<T = ()> = Result<T, Diagnostic>;

/// Checks the effect as a whole, and fills in names, the default rate, capacities, substeps, built-in grids and the
/// choice of look.
pub fn resolve(spec: &mut Spec, source: &Source) -> Checked {
    let sight = Vec3::from(spec.camera.position).distance(spec.camera.target.into());
    ensure(sight >= SMALLEST as f32, "camera", "position", "the camera is at its target; move one of them")?;
    for (i, emitter) in spec.emitters.iter_mut().enumerate() {
        let key = child("emitter", i);
        if emitter.name.is_empty() {
            emitter.name = format!("emitter{}", i + 1);
        }
        let sources = ["rate", "rate_per_metre", "burst", "population", "parent", "capacity"];
        if sources.iter().all(|name| source.position(&child(&key, name)).is_none()) {
            emitter.rate = DEFAULT_RATE;
        }
        emitter.has_own_blend = source.position(&child(&key, "blend")).is_some();
        emitter.is_in_depth_order = spec.order == Order::Depth;
        let has_one_strip = emitter.ribbon.is_none() || emitter.trail.is_none();
        ensure(has_one_strip, &key, "ribbon", "a ribbon takes no trail; remove one of them")?;
        check_births(&key, emitter)?;
        resolve_looks(&key, emitter, source)?;
        if source.position(&child(&key, "size")).is_none() {
            emitter.size = size_of_matter(emitter).unwrap_or(emitter.size);
        }
    }
    resolve_parents(&mut spec.emitters)?;
    inherit_prewarm(&mut spec.emitters);
    check_lights(&spec.emitters)?;
    check_spacings(&spec.emitters)?;
    resolve_instances(spec)?;
    check_scenery(spec)?;
    fill_capacities(&mut spec.emitters);
    let looks = spec.emitters.iter().flat_map(|emitter| &emitter.looks);
    let mut modifiers = spec.emitters.iter().flat_map(|it| &it.modifiers).chain(looks.flat_map(|it| &it.modifiers));
    let has_contacts = modifiers.any(|modifier| matches!(modifier, Modifier::SoftCollision { .. }));
    spec.substeps.get_or_insert(if has_contacts { SOFT_COLLISION_SUBSTEPS } else { 1 });
    Ok(())
}

/// The default size of an emitter that is liquid or sand in the look that it uses.
fn size_of_matter(emitter: &Emitter) -> Option<Size> {
    let mut emitter = emitter.clone();
    apply_look(&mut emitter);
    let size = emitter.matter()?.spacing * if emitter.is_liquid_surface() { LIQUID_SIZE } else { GRAIN_SIZE };
    Some(Size::Uniform(Span { min: size, max: size }))
}

pub fn apply_looks(spec: &mut Spec) {
    spec.emitters.iter_mut().for_each(apply_look);
}

/// Gives an emitter the look that it uses, and the width of its ribbon as its size.
fn apply_look(emitter: &mut Emitter) {
    if let Some(look) = emitter.look_in_use().cloned() {
        if let Some(size) = look.size {
            emitter.size = size;
            emitter.bound.0[PropertyRole::Size as usize] = None;
        }
        emitter.sprite = look.sprite.unwrap_or_else(|| emitter.sprite.clone());
        emitter.modifiers.extend(look.modifiers);
    }
    if let Some(width) = emitter.ribbon.as_ref().and_then(|ribbon| ribbon.width) {
        emitter.size = Size::Uniform(Span { min: width, max: width });
        emitter.bound.0[PropertyRole::Size as usize] = None;
    }
}

/// Copies what [`resolve`] filled in to the values that are read by key.
pub fn record_defaults(spec: &Spec, values: &mut Json) {
    for (i, emitter) in spec.emitters.iter().enumerate() {
        let table = &mut values["emitter"][i];
        table["name"] = emitter.name.as_str().into();
        table["capacity"] = emitter.capacity.into();
        table["use_look"] = emitter.use_look.as_deref().into();
        table["sprite"]["grid"] = emitter.sprite.grid.into();
        for (j, sprite) in emitter.looks.iter().enumerate().filter_map(|(j, look)| Some((j, look.sprite.as_ref()?))) {
            table["look"][j]["sprite"]["grid"] = sprite.grid.into();
        }
        if let Size::Uniform(Span { min, .. }) = emitter.size
            && emitter.matter().is_some()
            && table["size"].as_f64().is_some_and(|size| size as f32 != min)
        {
            table["size"] = min.into();
        }
        if table["rate"] == 0.0 {
            table["rate"] = emitter.rate.into();
        }
    }
    values["substeps"] = spec.substeps.into();
    for (i, group) in spec.instances.iter().enumerate() {
        values["instances"][i]["capacity"] = group.capacity.into();
    }
}

fn ensure(holds: bool, table: &str, name: &str, message: impl std::fmt::Display) -> Checked {
    if holds { Ok(()) } else { Err(Diagnostic::new(child(table, name), message)) }
}

fn check_births(key: &str, emitter: &Emitter) -> Checked {
    let timed = emitter.has_rate() || emitter.burst > 0;
    if let Some(population) = emitter.population {
        let alone = !timed && emitter.parent.is_none();
        ensure(alone, key, "population", "excludes `rate`, `burst` and `parent`; keep one source of births")?;
        let capacity = emitter.capacity.unwrap_or(population);
        let message = format_args!("{population} exceeds the capacity of {capacity}; raise or remove `capacity`");
        ensure(population <= capacity, key, "population", message)?;
    }
    if emitter.parent.is_some() {
        ensure(!timed, key, "parent", "excludes `rate` and `burst`; set the number of births with `parent.count`")?;
        ensure(emitter.space == Space::World, key, "space", "a sub-emitter lives in world space; remove this key")?;
    }
    let message = format_args!("no particle would live; let it reach at least {SMALLEST}");
    ensure(emitter.lifetime.max >= SMALLEST as f32, key, "lifetime", message)
}

/// Every look is checked, so that switching to another cannot fail.
fn resolve_looks(key: &str, emitter: &mut Emitter, source: &Source) -> Checked {
    resolve_sprite(key, &mut emitter.sprite, source)?;
    check_modifiers(key, emitter.modifiers.iter())?;
    for (i, look) in emitter.looks.iter_mut().enumerate() {
        let key = format!("{key}.look.{i}");
        look.sprite.iter_mut().try_for_each(|sprite| resolve_sprite(&key, sprite, source))?;
        check_modifiers(&key, emitter.modifiers.iter().chain(&look.modifiers))?;
    }
    let names = unique_names(&child(key, "look"), emitter.looks.iter().map(|look| &look.name))?;
    emitter.use_look = match &emitter.use_look {
        Some(name) => Some(find_name(&child(key, "use_look"), "look", name, &names)?),
        None => names.into_iter().next(),
    };
    Ok(())
}

fn resolve_sprite(key: &str, sprite: &mut Sprite, source: &Source) -> Checked {
    if source.position(&child(key, "sprite.grid")).is_none() {
        sprite.grid = sprite.texture.as_deref().and_then(built_in::grid_of).unwrap_or(sprite.grid);
    }
    let (cells, most) = (sprite.grid[0] * sprite.grid[1], Sprite::MOST_CELLS);
    ensure(cells <= most, key, "sprite.grid", format_args!("{cells} cells are too many; use at most {most}"))?;
    let frames = sprite.frames.unwrap_or(cells);
    let message = format_args!("{frames} frames do not fit the grid; use at most {cells}, or enlarge `grid`");
    ensure(frames <= cells, key, "sprite.frames", message)?;
    let drawable = sprite.shape != SpriteShape::Sphere || sprite.texture.is_none();
    ensure(drawable, key, "sprite.texture", "a sphere takes no texture; remove `texture` or `shape`")?;
    let drawable = sprite.mesh.is_none() || sprite.texture.is_none();
    ensure(drawable, key, "sprite.texture", "a mesh takes its texture from its file; remove `texture` or `mesh`")?;
    let has_one_threshold = sprite.erode.is_none() || sprite.cutoff == 0.0;
    ensure(has_one_threshold, key, "sprite.erode", "excludes `cutoff`; remove one of them")?;
    let has_texture = sprite.normal_map.is_none() || sprite.texture.is_some();
    ensure(has_texture, key, "sprite.normal_map", "it belongs to a texture; add `texture`, or remove this key")
}

fn check_modifiers<'a>(key: &str, modifiers: impl Iterator<Item = &'a Modifier> + Clone) -> Checked {
    let (count, most) = (modifiers.clone().count(), Modifier::MOST);
    let message = format_args!("with the emitter's own there are {count} modifiers; use at most {most}");
    ensure(count <= most, key, "modifier", message)?;
    let limit = |kind, most, is_of_kind: fn(&&Modifier) -> bool| {
        let count = modifiers.clone().filter(is_of_kind).count();
        ensure(count <= most, key, "modifier", format_args!("{count} are of the kind {kind:?}; use at most {most}"))
    };
    limit("vector_field", Modifier::MOST_VECTOR_FIELDS, |it| matches!(it, Modifier::VectorField { .. }))?;
    limit("flock", 1, |it| matches!(it, Modifier::Flock { .. }))?;
    limit("soft_collision", 1, |it| matches!(it, Modifier::SoftCollision { .. }))?;
    limit("mutual_gravity", 1, |it| matches!(it, Modifier::MutualGravity { .. }))?;
    let pushes = |it: &&Modifier| {
        matches!(it, Modifier::Flock { .. } | Modifier::SoftCollision { .. } | Modifier::MutualGravity { .. })
    };
    let materials = modifiers.clone().filter_map(Modifier::matter).count();
    let message = "liquid and sand exclude each other, `flock`, `soft_collision` and `mutual_gravity`; keep one";
    ensure(materials == 0 || materials + modifiers.clone().filter(pushes).count() == 1, key, "modifier", message)?;
    let (keys, most) = (modifiers.map(Modifier::key_count).sum::<usize>(), Modifier::MOST_KEYS);
    ensure(keys <= most, key, "modifier", format_args!("the curves have {keys} keys in all; use at most {most}"))
}

/// All matter shares one grid, which the greatest spacing sets.
fn check_spacings(emitters: &[Emitter]) -> Checked {
    let spacings = |emitter: &Emitter| {
        let modifiers = emitter.modifiers.iter().chain(emitter.looks.iter().flat_map(|look| &look.modifiers));
        Vec::from_iter(modifiers.filter_map(Modifier::matter).map(|matter| matter.spacing))
    };
    let greatest = emitters.iter().flat_map(spacings).fold(0.0, f32::max);
    let least = greatest / MOST_SPACING_RATIO;
    emitters.iter().enumerate().try_for_each(|(i, emitter)| {
        let message = format_args!("its spacing is too fine to share a grid with {greatest}; use at least {least}");
        ensure(spacings(emitter).iter().all(|&spacing| spacing >= least), &child("emitter", i), "modifier", message)
    })
}

fn unique_names<'a>(list: &str, names: impl Iterator<Item = &'a String>) -> Checked<Vec<String>> {
    let mut seen: Vec<String> = Vec::new();
    for (i, name) in names.enumerate() {
        let key = child(list, i);
        ensure(!name.contains(char::is_control), &key, "name", "holds a control character; use plain text")?;
        let is_new = !seen.iter().any(|other| other.eq_ignore_ascii_case(name));
        ensure(is_new, &key, "name", format_args!("{name:?} is used twice; rename one"))?;
        seen.push(name.clone());
    }
    Ok(seen)
}

/// The name as its owner spells it.
fn find_name(key: &str, noun: &str, name: &str, names: &[String]) -> Checked<String> {
    names.iter().find(|known| known.eq_ignore_ascii_case(name)).cloned().ok_or_else(|| {
        Diagnostic::new(
            key,
            format!("no {noun} is named {name:?}; {}", suggest(name, names.iter().map(String::as_str))),
        )
    })
}

fn resolve_parents(emitters: &mut [Emitter]) -> Checked {
    let names = unique_names("emitter", emitters.iter().map(|emitter| &emitter.name))?;
    for (i, emitter) in emitters.iter_mut().enumerate() {
        if let Some(parent) = &mut emitter.parent {
            parent.emitter = find_name(&format!("emitter.{i}.parent.emitter"), "emitter", &parent.emitter, &names)?;
        }
    }
    for start in 0..emitters.len() {
        let lineage = std::iter::successors(Some(start), |&i| parent_of(emitters, i));
        if let Some(length) = lineage.clone().skip(1).take(emitters.len()).position(|i| i == start) {
            let cycle: Vec<_> = lineage.take(length + 2).map(|i| names[i].as_str()).collect();
            let message = format!("sub-emitters form a cycle, {}; remove one `parent`", cycle.join(" -> "));
            return Err(Diagnostic::new(format!("emitter.{start}.parent"), message));
        }
    }
    Ok(())
}

/// A sub-emitter's clock starts no later than its parent's, or it would miss the events of the prewarm.
fn inherit_prewarm(emitters: &mut [Emitter]) {
    for index in 0..emitters.len() {
        let lineage = std::iter::successors(Some(index), |&i| parent_of(emitters, i));
        emitters[index].prewarm = lineage.map(|i| emitters[i].prewarm).fold(0.0, f32::max);
    }
}

fn resolve_instances(Spec { emitters, instances, .. }: &mut Spec) -> Checked {
    unique_names("instances", instances.iter().map(|group| &group.name))?;
    let names: Vec<_> = emitters.iter().map(|emitter| emitter.name.clone()).collect();
    let mut taken = Vec::new();
    for (i, group) in instances.iter_mut().enumerate() {
        let key = child("instances", i);
        for name in &mut group.emitters {
            *name = find_name(&child(&key, "emitters"), "emitter", name, &names)?;
            ensure(!taken.contains(name), &key, "emitters", format_args!("{name:?} is listed twice; keep one"))?;
            taken.push(name.clone());
        }
        for Emitter { name, parent, .. } in emitters.iter() {
            let Some(parent) = parent.as_ref().map(|parent| &parent.emitter) else { continue };
            let together = group.emitters.contains(name) == group.emitters.contains(parent);
            ensure(together, &key, "emitters", format_args!("{name:?} follows {parent:?}; list both or neither"))?;
        }

        let mut needed = f64::from(group.count) + if group.on_click { ROOM_FOR_CLICKS } else { 0.0 };
        if group.rate > 0.0 {
            let lasts = last_trace_of_instance(emitters, group);
            let remedy = "give each emitter a `lifetime`, and a `duration` or a single `burst`";
            ensure(lasts.is_finite(), &key, "rate", format_args!("these instances never end; {remedy}"))?;
            needed += (f64::from(group.rate) * (lasts + INSTANCE_MARGIN)).ceil() + 1.0;
        }
        let fits = group.capacity.is_some() || needed <= MOST_INSTANCES.into();
        ensure(fits, &key, "rate", format_args!("{needed} would run at once; at most {MOST_INSTANCES} can"))?;
        let (count, capacity) = (group.count, *group.capacity.get_or_insert((needed as u32).max(1)));
        let message = format_args!("{count} exceeds the capacity of {capacity}; raise or remove `capacity`");
        ensure(count <= capacity, &key, "count", message)?;
    }
    Ok(())
}

fn check_lights(emitters: &[Emitter]) -> Checked {
    let (mut total, most) = (0, Light::MOST_SAMPLES);
    emitters.iter().enumerate().try_for_each(|(i, emitter)| {
        total += emitter.light.map_or(0, |light| light.samples.next_multiple_of(8));
        let message =
            format_args!("brings the effect to {total} samples, in multiples of 8; use at most {most} in all");
        ensure(total <= most, &child("emitter", i), "light.samples", message)
    })
}

fn check_scenery(spec: &Spec) -> Checked {
    let mut total = 0;
    for (i, Collider { geometry, inside, surface, .. }) in spec.colliders.iter().enumerate() {
        let key = child("collider", i);
        let hollow = !matches!(geometry, Geometry::Plane { .. } | Geometry::Mesh { .. } | Geometry::Depth { .. });
        ensure(
            hollow || !inside,
            &key,
            "inside",
            "only a sphere, box or ellipsoid can be turned inside out; remove it",
        )?;
        let drawable = surface.is_none() || !matches!(geometry, Geometry::Depth { .. });
        ensure(drawable, &key, "surface", "a depth collider has nothing to draw; remove it")?;
        total += match geometry {
            Geometry::Dome { .. } => 2,
            Geometry::Box { .. } if *inside => 6,
            _ => 1,
        };
        let message = format_args!(
            "makes {total} colliders, counting a dome as 2 and an inside box as 6; use at most {MOST_COLLIDERS}"
        );
        ensure(total <= MOST_COLLIDERS, &key, "kind", message)?;
    }
    spec.solids.iter().enumerate().try_for_each(|(i, solid)| {
        let drawable = !matches!(solid.geometry, Geometry::Depth { .. });
        ensure(drawable, &child("solid", i), "kind", "\"depth\" cannot be drawn; move it to a [[collider]]")
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::effect::Effect;

    #[test]
    fn the_look_in_use_replaces_size_and_sprite_and_adds_modifiers() {
        let text = r#"format = 1
            [[emitter]]
            size = 1
            modifier = [{ kind = "anchor" }]
            look = [
                { name = "plain" },
                { name = "Ball", size = 2, sprite = { shape = "sphere" }, modifier = [{ kind = "drag" }] },
            ]"#;
        let summary = |effect: &Effect| {
            let emitter = &effect.spec().emitters[0];
            (emitter.size, emitter.is_sorted(), emitter.modifiers.clone())
        };
        let size = |width| Size::Uniform(Span { min: width, max: width });
        let mut effect = Effect::parse(text).unwrap();
        assert_eq!(summary(&effect), (size(1.0), true, vec![Modifier::Anchor {}]));
        effect.set("emitter.0.use_look", "ball").unwrap();
        assert_eq!(summary(&effect), (size(2.0), false, vec![Modifier::Anchor {}, Modifier::Drag { rate: 1.0 }]));
    }
}
