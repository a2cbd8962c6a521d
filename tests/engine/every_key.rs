//! No key does nothing in silence: on each form of particle, it alters the particles or the picture, or is warned of.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use lutin::{DrawPath, Effect, Particle, Simulation};
use serde_json::Value as Json;

use crate::rig::*;

/// A floor to bounce off, to fade into and to take light and shadow, and a parent that is never drawn.
const SCENE: &str = "format = 1
    camera = { position = [0, 1.5, 4], target = [0, 0.7, 0] }
    collider = [{ kind = 'plane', restitution = 0.7, surface.color = '#888' }]
    [[emitter]]\nname = 'source'\nrate = 9\nlifetime = 0.3\nsize = 0\nvelocity.speed = 2\ncolor = '#f00'
    [[emitter]]\n";

/// Keys of the second emitter, which the form and the change then add to or replace.
const BASE: &str = "rate = 20; lifetime = [0.8, 1.1]; position = [0, 0.6, 0]; size = 0.6; color = ['#48f', '#fa4']; \
                    velocity.speed = [1, 3]; velocity.spread = 150; modifier = [{ kind = 'gravity' }]";

const FLIPBOOK: &str = "sprite.texture = 'builtin:smoke'";
const CHILD: &str = "rate = 0; parent.emitter = 'source'";
const PATH: &str = "path.points = [[0, 0, 0], [1, 0, 0], [0, 1, 0]]; path.period = 2";
const TRAIL: &str = "trail.duration = 0.4";
const RIBBON: &str = "ribbon.width = 0.3";
const LOOKS: &str = "look = [{ name = 'a' }, { name = 'b', size = 0.2 }]";

/// Each change with the other keys that it needs. It is tried with those and without.
const CHANGES: &[(&str, &str)] = &[
    ("rate = 30", ""),
    ("rate_curve = [1, 0]", "duration = 1"),
    ("burst = 5", ""),
    ("every = 0.5", "burst = 5"),
    ("capacity = 5", ""),
    ("delay = 0.3", ""),
    ("duration = 0.6", ""),
    ("prewarm = 0.33", ""),
    ("position = [1, 1, 0]", ""),
    ("rotation = [0, 0, 40]", ""),
    ("scale = 2", ""),
    ("shape.kind = 'box'", ""),
    ("lifetime = 0.5", ""),
    ("velocity.direction = [1, 0, 0]", ""),
    ("velocity.spread = 10", ""),
    ("velocity.align = true", "shape.kind = 'sphere'"),
    ("velocity.speed = 4", ""),
    ("velocity.radial = 1", ""),
    ("size = 0.3", ""),
    ("size = { width = 0.6, height = 0.2 }", ""),
    ("color = '#0f0'", ""),
    ("color = 'shape'", "shape = { kind = 'mesh', file = 'builtin:debris' }"),
    ("alpha = 0.3", ""),
    ("attributes.a = 2", "attributes.a = 1; modifier = [{ kind = 'formula', code = 'acceleration.x += a' }]"),
    ("intensity = 0.5", ""),
    ("blend = 'additive'", ""),
    ("sort = false", ""),
    ("half_resolution = true", ""),
    ("facing = 'axis'", "axis = [1, 1, 0]"),
    ("facing = 'velocity'", ""),
    ("facing = 'overlay'", ""),
    ("facing = 'plane'", "axis = [1, 1, 0]"),
    ("pivot = [0, -0.5]", ""),
    ("distortion = 0.05", ""),
    ("axis = [1, 0, 1]", "facing = 'axis'"),
    ("stretch = 0.4", "facing = 'velocity'"),
    ("soft = 1", ""),
    ("near_fade = 6", ""),
    ("near_fade = [3.8, 5]", ""),
    ("lit = true", "lit = false"),
    ("forward_scattering = 9", "lit = true"),
    ("shadows = true", ""),
    ("shadow_strength = 0.2", "shadows = true"),
    ("light.power = 9", ""),
    ("sprite.shape = 'glow'", ""),
    ("sprite.shape = 'liquid'", ""),
    ("sprite.texture = 'builtin:spark'", ""),
    ("sprite.mesh = 'builtin:torus'", ""),
    ("sprite.normal_map = 'builtin:smoke-normals'", "lit = true"),
    ("sprite.premultiplied = true", ""),
    ("sprite.alpha_from_brightness = true", ""),
    ("sprite.grid = [2, 2]", ""),
    ("sprite.frames = 3", ""),
    ("sprite.fps = 90", ""),
    ("sprite.clock = 'remaining'", "sprite.fps = 20"),
    ("sprite.random_start = true", "sprite.fps = 20"),
    ("sprite.blend_frames = true", ""),
    ("sprite.face_motion = true", ""),
    ("sprite.cutoff = 0.2", ""),
    ("sprite.mix = 0.5", ""),
    ("sprite.erode = 0.1", "alpha = 0.5"),
    ("sprite.mesh_colors = false", ""),
    ("trail.duration = 0.2", ""),
    ("trail.points = 2", TRAIL),
    ("trail.width = 0.3", TRAIL),
    ("trail.alpha = 0.3", TRAIL),
    ("trail.outlive = true", TRAIL),
    ("trail.texture = 'builtin:spark'", TRAIL),
    ("trail.tile = 0.2", "trail.texture = 'builtin:spark'"),
    ("trail.gradient = ['#f00', '#00f']", TRAIL),
    ("trail.taper = false", TRAIL),
    ("trail.fixed = true", "trail.texture = 'builtin:spark'; trail.tile = 0.2"),
    ("ribbon.width = 0.2", ""),
    ("ribbon.points = 3", RIBBON),
    ("ribbon.texture = 'builtin:spark'", RIBBON),
    ("ribbon.tile = 0.2", "ribbon.texture = 'builtin:spark'"),
    ("ribbon.fixed = true", "ribbon.texture = 'builtin:spark'; ribbon.tile = 0.2"),
    ("ribbon.gradient = ['#f00', '#00f']", RIBBON),
    ("ribbon.taper = true", RIBBON),
    ("collision.enabled = false", ""),
    ("collision.radius = 0.2", ""),
    ("collision.lift = true", ""),
    ("collision.die_after = 1", ""),
    ("look = [{ name = 'a', size = 0.2 }]", ""),
];

/// Without the other keys these are an error, or hidden, or they wait for a program to move the emitter.
const CHANGES_ONLY_WITH: &[(&str, &str)] = &[
    ("population = 9", "rate = 0"),
    ("parent.emitter = 'source'", "rate = 0"),
    ("parent.on = 'path'", CHILD),
    ("parent.count = 2", CHILD),
    ("parent.rate = 9", CHILD),
    ("parent.inherit_velocity = 1", CHILD),
    ("parent.inherit_color = true", CHILD),
    ("rate_per_metre = 9", PATH),
    ("facing = 'surface'", "shape.kind = 'sphere'"),
    ("space = 'local'", PATH),
    ("world_forces = true", "space = 'local'; rotation = [0, 0, 40]"),
    ("velocity.inherit = 1", PATH),
    ("path.points = [[0, 0, 0], [0, 2, 0]]", PATH),
    ("path.period = 1", PATH),
    ("path.smooth = false", PATH),
    ("light.samples = 2", "light.power = 9"),
    ("marker = true", "size = 0.05"),
    ("use_look = 'b'", LOOKS),
];

/// `name` shows in reports, `trim` in the count of fragments, and `scatter` when a program stops the emitter.
/// `parent.align` needs a parent that hits a slope.
const TESTED_ELSEWHERE: [&str; 4] = ["name", "sprite.trim", "scatter", "parent.align"];

const MODIFIERS: &[&str] = &[
    "'gravity'",
    "'drag', rate = 2",
    "'turn', direction = [1, 0, 0]",
    "'attractor', strength = 5",
    "'vortex'",
    "'turbulence'",
    "'anchor'",
    "'de_jong'",
    "'vector_field', file = 'breeze.fga', tile = true",
    "'flock', radius = 1",
    "'soft_collision', radius = 0.3",
    "'liquid', spacing = 0.3",
    "'sand', spacing = 0.3",
    "'mutual_gravity'",
    "'formula', code = 'acceleration.x += 1.0;'",
    "'color_over_life', gradient = ['#fff', '#000']",
    "'alpha_over_life', curve = [1, 0]",
    "'size_over_life', curve = [1, 0]",
    "'size_over_life', curve = [1, 0], axis = 'height'",
    "'spin', rate = 100",
    "'bounce_fade'",
    "'bounce_color', colors = ['#f00', '#0f0']",
    "'bounce_invert'",
];

/// An effect with `BASE` and then each of `layers`. `None` if it is refused, which is no silence either.
fn effect_with(layers: &[&str]) -> Option<(String, Effect)> {
    let mut keys = BTreeMap::new();
    for line in [BASE].iter().chain(layers).flat_map(|layer| layer.split("; ")).filter(|line| !line.is_empty()) {
        keys.insert(line.split(" = ").next().unwrap(), line);
    }
    let text = format!("{SCENE}{}", Vec::from_iter(keys.into_values()).join("\n"));
    let own = text.clone();
    let field = include_bytes!("../fixtures/every-key/breeze.fga");
    let read = move |name: &str| Ok(if name == "breeze.fga" { field.to_vec() } else { own.clone().into_bytes() });
    Some((text, Effect::load_from("a.toml", read).ok()?))
}

/// Runs each effect once, and draws it only if its particles do not tell enough.
struct Outcomes {
    rig: Rig,
    particles: HashMap<String, Vec<Particle>>,
    pictures: HashMap<String, LinearImage>,
}

impl Outcomes {
    fn run(&mut self, effect: &Effect) {
        self.rig.load(effect);
        self.rig.simulate(1.2).unwrap();
    }

    fn differ(&mut self, both: [&(String, Effect); 2]) -> bool {
        for (text, effect) in both {
            if !self.particles.contains_key(text) {
                self.run(effect);
                self.particles.insert(text.clone(), by_id(self.rig.particles().unwrap()));
            }
        }
        if self.particles[&both[0].0] != self.particles[&both[1].0] {
            return true;
        }
        for (text, effect) in both {
            if !self.pictures.contains_key(text) {
                self.run(effect);
                self.pictures.insert(text.clone(), self.rig.picture());
            }
        }
        self.pictures[&both[0].0].difference(&self.pictures[&both[1].0]) > 1e-4
    }
}

fn check_form(form: &str) {
    let settings = settings(|it| (it.size, it.simulation, it.draw) = ([64, 64], Simulation::Cpu, DrawPath::Instanced));
    let rig = Rig::with(&effect_with(&[form]).unwrap().1, settings);
    assert_eq!(rig.effect().warnings(), []);
    let mut outcomes = Outcomes { rig, particles: HashMap::new(), pictures: HashMap::new() };

    let modifiers = MODIFIERS.iter().map(|keys| format!("modifier = [{{ kind = 'gravity' }}, {{ kind = {keys} }}]"));
    let modifiers = Vec::from_iter(modifiers);
    let alone = CHANGES.iter().map(|&(change, _)| change).chain(modifiers.iter().map(String::as_str));
    let trials = alone.map(|change| (change, "")).chain(CHANGES.iter().chain(CHANGES_ONLY_WITH).copied());
    let mut silent = Vec::new();
    for (change, with) in BTreeSet::from_iter(trials) {
        let Some(before) = effect_with(&[form, with]) else { panic!("`{with}` is refused") };
        let Some(after) = effect_with(&[form, with, change]) else {
            // Only a key that a sphere or a mesh cannot have is refused.
            assert!(change.starts_with("sprite."), "`{change}` is refused");
            continue;
        };
        // A mesh is lit unless it is told not to be.
        let is_so_already = before.0 == after.0 || (change, with) == ("lit = true", "") && form.contains("mesh");
        let key = change.split(" = ").next().unwrap();
        let names_it = |warning: &lutin::Warning| warning.to_string().contains(key.rsplit('.').next().unwrap());
        if !is_so_already && !after.1.warnings().iter().any(names_it) && !outcomes.differ([&before, &after]) {
            silent.push((change, with));
        }
    }
    assert_eq!(silent, []);
}

#[test]
fn on_dots() {
    check_form("");
}

#[test]
fn on_additive_flipbooks() {
    check_form(&format!("{FLIPBOOK}; blend = 'additive'"));
}

#[test]
fn on_opaque_squares() {
    check_form("sprite.shape = 'square'; blend = 'opaque'");
}

#[test]
fn on_spheres() {
    check_form("sprite.shape = 'sphere'");
}

#[test]
fn on_meshes() {
    check_form("sprite.mesh = 'builtin:rock'");
}

#[test]
fn every_key_and_modifier_of_the_schema_is_tried() {
    let schema: Json = serde_json::from_str(&Effect::json_schema()).unwrap();
    let keys_of = |table: &str| schema["$defs"][table]["properties"].as_object().unwrap().keys().cloned();
    let tables = ["Parent", "Path", "Velocity", "Sprite", "Trail", "Ribbon", "Light", "Collision"];
    let nested =
        tables.iter().flat_map(|table| keys_of(table).map(move |key| format!("{}.{key}", table.to_lowercase())));
    let tried = CHANGES.iter().chain(CHANGES_ONLY_WITH).map(|(change, _)| change.split(" = ").next().unwrap());
    let tried = BTreeSet::from_iter(tried.chain(TESTED_ELSEWHERE).chain(["modifier"]));
    for key in keys_of("Emitter").chain(nested) {
        assert!(tried.iter().any(|it| *it == key || it.starts_with(&format!("{key}."))), "{key}");
    }
    for form in schema["$defs"]["Modifier"]["oneOf"].as_array().unwrap() {
        let kind = format!("'{}'", form["properties"]["kind"]["const"].as_str().unwrap());
        assert!(MODIFIERS.iter().any(|keys| keys.starts_with(&kind)), "{kind}");
    }
}
