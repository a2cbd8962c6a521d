//! Finding and changing the parts of any effect that the keys act on: looks, gravity, lifetimes, dome and well.

use anyhow::{Context, Result, ensure};
use glam::{DQuat, DVec3};
use lutin::{Effect, Value};

use crate::failure::bad_input;

/// The lifetime of particles that never die.
pub const FOREVER: f64 = 1e6;

/// The keys of a list's tables, each with the text of a `field` that all of them have.
fn tables(effect: &Effect, list: String, field: &'static str) -> impl Iterator<Item = (String, String)> {
    (0..).map_while(move |index| Some((format!("{list}.{index}"), text(effect, &format!("{list}.{index}.{field}"))?)))
}

fn text(effect: &Effect, key: &str) -> Option<String> {
    effect.get(key)?.as_str().map(str::to_owned)
}

fn vector(effect: &Effect, key: &str) -> Option<DVec3> {
    <[f64; 3]>::try_from(effect.get(key)?.as_numbers()?).ok().map(DVec3::from)
}

fn set_vector(effect: &mut Effect, key: &str, vector: DVec3) -> Result<()> {
    Ok(effect.set(key, vector.to_array().map(round_for_file))?)
}

/// Rounds to what a person would write, because edits end up in the user's file.
pub fn round_for_file(number: f64) -> f64 {
    let rounded = if number.abs() < 1e-9 { "0".into() } else { format!("{number:.5e}") };
    rounded.parse().unwrap_or(number)
}

/// The key of each emitter.
pub fn emitters(effect: &Effect) -> impl Iterator<Item = String> {
    tables(effect, "emitter".into(), "name").map(|(key, _)| key)
}

fn looks_of(effect: &Effect, emitter: &str) -> impl Iterator<Item = (String, String)> {
    tables(effect, format!("{emitter}.look"), "name")
}

/// The names of all looks, each once.
pub fn looks(effect: &Effect) -> Vec<String> {
    let mut names = Vec::new();
    for emitter in emitters(effect) {
        for (_, name) in looks_of(effect, &emitter) {
            if !names.contains(&name) {
                names.push(name);
            }
        }
    }
    names
}

pub fn look(effect: &Effect) -> Option<String> {
    emitters(effect).find_map(|emitter| {
        text(effect, &format!("{emitter}.use_look")).or_else(|| Some(looks_of(effect, &emitter).next()?.1))
    })
}

/// Makes every sprite face the screen, and be `pixels` wide and high at birth.
pub fn set_sprite_size(effect: &mut Effect, pixels: u32) -> Result<()> {
    for emitter in emitters(effect).collect::<Vec<_>>() {
        if text(effect, &format!("{emitter}.facing")).as_deref() != Some("overlay") {
            effect.set(&format!("{emitter}.facing"), "pixels")?;
        }
        let looks: Vec<_> = looks_of(effect, &emitter).map(|(key, _)| key).collect();
        for table in looks.iter().chain([&emitter]) {
            effect.set(&format!("{table}.size"), f64::from(pixels))?;
        }
    }
    Ok(())
}

/// Switches every emitter that has the look.
pub fn use_look(effect: &mut Effect, name: &str) -> Result<()> {
    let offer = |emitter: String| {
        let (_, look) = looks_of(effect, &emitter).find(|(_, look)| look.eq_ignore_ascii_case(name))?;
        Some((format!("{emitter}.use_look"), look))
    };
    let changes: Vec<_> = emitters(effect).filter_map(offer).collect();
    ensure!(!changes.is_empty(), {
        let known = looks(effect);
        let remedy = if known.is_empty() { "it has none".into() } else { format!("choose from {}", known.join(", ")) };
        bad_input(format!("{} has no look called `{name}`; {remedy}", effect.name()))
    });
    changes.into_iter().try_for_each(|(key, look)| Ok(effect.set(&key, look)?))
}

/// The key and acceleration of every gravity modifier.
pub fn gravities(effect: &Effect) -> Vec<(String, DVec3)> {
    let mut owners: Vec<_> = emitters(effect).collect();
    for emitter in emitters(effect) {
        owners.extend(looks_of(effect, &emitter).map(|(key, _)| key));
    }
    let modifiers = owners.into_iter().flat_map(|owner| tables(effect, format!("{owner}.modifier"), "kind"));
    let keys = modifiers.filter(|(_, kind)| kind.eq_ignore_ascii_case("gravity")).map(|(key, _)| key + ".acceleration");
    keys.filter_map(|key| vector(effect, &key).map(|acceleration| (key, acceleration))).collect()
}

/// Changes every gravity modifier, and returns the first one's new acceleration.
pub fn change_gravity(effect: &mut Effect, change: impl Fn(DVec3) -> DVec3) -> Result<DVec3> {
    let gravities = gravities(effect);
    for (key, acceleration) in &gravities {
        set_vector(effect, key, change(*acceleration))?;
    }
    Ok(change(gravities.first().context("this effect has no gravity")?.1))
}

/// The key and range of every lifetime that ends.
fn lifetimes(effect: &Effect) -> impl Iterator<Item = (String, Vec<f64>)> {
    let ranges = emitters(effect).map(|emitter| emitter + ".lifetime");
    let ranges = ranges.filter_map(|key| effect.get(&key)?.as_numbers().map(|range| (key, range)));
    ranges.filter(|(_, range)| range.iter().all(|&seconds| seconds < FOREVER))
}

pub fn longest_life(effect: &Effect) -> Option<f64> {
    lifetimes(effect).flat_map(|(_, range)| range).reduce(f64::max)
}

/// Scales the maximum of each lifetime, and returns the longest.
pub fn scale_life(effect: &mut Effect, factor: f64) -> Result<f64> {
    let scaled = |seconds: f64| round_for_file((seconds * factor).clamp(0.01, FOREVER / 2.0));
    for (key, range) in lifetimes(effect).collect::<Vec<_>>() {
        let value: Value = match range[..] {
            [min, max] => [min.min(scaled(max)), scaled(max)].into(),
            _ => scaled(range[0]).into(),
        };
        effect.set(&key, value)?;
    }
    longest_life(effect).context("this effect's particles live forever")
}

/// The first dome or ellipsoid among the colliders.
pub struct Dome {
    key: String,
    has_floor: bool,
    pub radii: DVec3,
}

impl Dome {
    pub fn of(effect: &Effect) -> Option<Self> {
        let mut colliders = tables(effect, "collider".into(), "kind").map(|(key, kind)| (key, kind.to_lowercase()));
        let (key, kind) = colliders.find(|(_, kind)| kind == "dome" || kind == "ellipsoid")?;
        Some(Self { radii: vector(effect, &format!("{key}.radii"))?, has_floor: kind == "dome", key })
    }

    /// Pulls a point in toward the centre until it is just inside, if this is a shape that holds particles.
    fn confine(&self, effect: &Effect, point: DVec3) -> DVec3 {
        let inside = effect.get(&format!("{}.inside", self.key)).and_then(|inside| inside.as_bool());
        if !self.has_floor && inside != Some(true) {
            return point;
        }
        let [center, degrees] =
            ["center", "rotation"].map(|field| vector(effect, &format!("{}.{field}", self.key)).unwrap_or_default());
        let [x, y, z] = degrees.to_array().map(f64::to_radians);
        let rotation = DQuat::from_rotation_z(z) * DQuat::from_rotation_y(y) * DQuat::from_rotation_x(x);
        let mut unit = rotation.inverse() * (point - center) / self.radii;
        if self.has_floor {
            unit.y = unit.y.max(0.0);
        }
        center + rotation * (unit.clamp_length_max(0.95) * self.radii)
    }
}

/// Scales the dome along one axis, keeping the well inside, and returns its radii.
pub fn scale_dome(effect: &mut Effect, axis: usize, factor: f64) -> Result<DVec3> {
    let Dome { key, mut radii, .. } = Dome::of(effect).context("this effect has no dome")?;
    radii[axis] = (radii[axis] * factor).clamp(0.05, 1000.0);
    set_vector(effect, &format!("{key}.radii"), radii)?;
    place_well(effect, well(effect))?;
    Ok(radii)
}

/// The well is the first emitter. With liquid or sand it is the first ball among the colliders, which stirs them.
fn well_key(effect: &Effect) -> String {
    let mut modifiers = emitters(effect).flat_map(|emitter| tables(effect, format!("{emitter}.modifier"), "kind"));
    let has_matter = modifiers.any(|(_, kind)| kind == "liquid" || kind == "sand");
    let ball = tables(effect, "collider".into(), "kind").find(|(_, kind)| has_matter && kind == "sphere");
    ball.map_or("emitter.0.position".into(), |(key, _)| format!("{key}.center"))
}

pub fn well(effect: &Effect) -> DVec3 {
    vector(effect, &well_key(effect)).unwrap_or_default()
}

/// Moves the well as near to `point` as the dome allows.
pub fn place_well(effect: &mut Effect, point: DVec3) -> Result<()> {
    let (point, key) = (Dome::of(effect).map_or(point, |dome| dome.confine(effect, point)), well_key(effect));
    if point.abs_diff_eq(well(effect), 1e-9) { Ok(()) } else { set_vector(effect, &key, point) }
}
