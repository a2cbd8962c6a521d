//! Makes up effects from the JSON Schema, so that a new key or kind is tried as soon as it exists.

use lutin::Effect;
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus, seq::IndexedRandom};
use serde_json::{Map, Value as Json, json};

const MOST_PARTICLES: u64 = 2000;

/// An effect that passes every check.
pub fn invent(seed: u64) -> Effect {
    let schema: Json = serde_json::from_str(&Effect::json_schema()).unwrap();
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let wildness = *[0.0, 0.05, 0.3].choose(&mut random).unwrap();
    let mut inventor = Inventor { definitions: &schema["$defs"], random, wildness };
    loop {
        let Some(mut effect) = mend(inventor.value("", &schema, [-1e6, 1e6])) else { continue };
        if effect.population() > MOST_PARTICLES && effect.set_population(MOST_PARTICLES).is_err() {
            continue;
        }
        let capacity = |index| effect.get(&format!("emitter.{index}.capacity"))?.as_f64();
        if (0..).map_while(capacity).sum::<f64>() < 100_000.0 {
            return effect;
        }
    }
}

/// Takes out whatever the checks refuse, by the key that each error names.
fn mend(mut written: Json) -> Option<Effect> {
    loop {
        let error = match Effect::parse(&toml::to_string(&written).unwrap()) {
            Ok(effect) => return Some(effect),
            Err(error) => error.to_string(),
        };
        let mut path = format!("/{}", error.split(": ").nth(1).unwrap().replace('.', "/"));
        while written.pointer(&path).is_none() {
            path.truncate(path.rfind('/').unwrap());
        }
        let (outer, last) = path.rsplit_once('/')?;
        match written.pointer_mut(outer).unwrap() {
            Json::Array(items) => drop(items.remove(last.parse().unwrap())),
            table => drop(table.as_object_mut().unwrap().remove(last)),
        }
    }
}

struct Inventor<'a> {
    definitions: &'a Json,
    random: Xoshiro256PlusPlus,
    /// The share of numbers that are extreme.
    wildness: f64,
}

impl Inventor<'_> {
    /// Bounds pass from a rule to all that is inside it.
    fn value(&mut self, key: &str, rule: &Json, [min, max]: [f64; 2]) -> Json {
        let bounds = [rule["minimum"].as_f64().unwrap_or(min), rule["maximum"].as_f64().unwrap_or(max)];
        let choices = ["anyOf", "oneOf", "enum"].iter().find_map(|list| rule[list].as_array());
        let mut value = match (rule["$ref"].as_str(), choices.and_then(|all| all.choose(&mut self.random))) {
            (Some(name), _) => self.value(key, &self.definitions[name.trim_start_matches("#/$defs/")], bounds),
            (_, Some(word @ Json::String(_))) => word.clone(),
            (_, Some(form)) => self.value(key, form, bounds),
            _ => rule.get("const").cloned().unwrap_or_else(|| self.typed(key, rule, bounds)),
        };
        if let (Some("range" | "curve"), Json::Array(items)) = (rule["format"].as_str(), &mut value) {
            let start = |item: &Json| item.as_f64().or(item[0].as_f64()).unwrap_or(0.0);
            items.sort_by(|a, b| start(a).total_cmp(&start(b)));
        }
        value
    }

    fn typed(&mut self, key: &str, rule: &Json, [min, max]: [f64; 2]) -> Json {
        match rule["type"].as_str().unwrap() {
            "boolean" => self.random.random_bool(0.5).into(),
            "integer" => (2_f64.powf(self.random.random_range(-1.0..9.0)).clamp(min, max) as u32).into(),
            "number" if self.random.random_bool(self.wildness) => {
                [0.0, 1e-30, 1e-4, -1.0, 180.0, 1e4, min, max].choose(&mut self.random).unwrap().clamp(min, max).into()
            }
            "number" => self.random.random_range(min.max(-2.0)..max.min(2.0)).into(),
            "string" => self.text(key),
            "array" => {
                let least = rule["minItems"].as_u64().unwrap_or(0);
                let most = rule["maxItems"].as_u64().unwrap().min(least + if key == "modifier" { 6 } else { 2 });
                let item = |index: usize| rule["prefixItems"].get(index).unwrap_or(&rule["items"]);
                (0..self.random.random_range(least..=most) as usize)
                    .map(|at| self.value(key, item(at), [min, max]))
                    .collect()
            }
            _ => {
                let mut table = Map::new();
                if rule["additionalProperties"].is_object() {
                    let name = if key == "attributes" { "heat" } else { "k" };
                    table.insert(name.into(), self.value(key, &rule["additionalProperties"], [min, max]));
                }
                for (key, inner) in rule["properties"].as_object().into_iter().flatten() {
                    let is_required = rule["required"].as_array().is_some_and(|keys| keys.contains(&json!(key)));
                    if is_required || self.random.random_bool(likelihood(key)) {
                        table.insert(key.clone(), self.value(key, inner, [min, max]));
                    }
                }
                table.into()
            }
        }
    }

    fn text(&mut self, key: &str) -> Json {
        let choices: &[_] = match key {
            "name" | "emitter" | "use_look" => &["a", "b", "emitter1"],
            "texture" | "normal_map" => &["builtin:spark", "builtin:glow", "builtin:coin"],
            "file" => &["builtin:torus"],
            "mesh" => &["builtin:rock"],
            "rate" | "speed" | "size" => &["k"],
            "code" => &[
                "velocity += noise(position) * k",
                "acceleration /= position.x",
                "size = 0.1 / age",
                "position += birth_normal; heat += heat",
                "",
            ],
            _ => &["#f80", "#40c0ff80", "#0000"],
        };
        json!(choices.choose(&mut self.random))
    }
}

/// How often a key is written. Those that keep particles from being born or seen are rarer.
fn likelihood(key: &str) -> f64 {
    match key {
        "modifier" | "collider" | "lifetime" | "velocity" | "speed" | "burst" => 0.8,
        "capacity" | "duration" | "delay" | "prewarm" | "camera" | "resolution" | "mesh" | "ribbon" | "distortion" => {
            0.1
        }
        _ => 0.35,
    }
}
