//! Checks a file's values against the schema, and fills in its defaults.
//!
//! Serde could refuse the same files, but it loses the key inside tagged and untagged enums and knows no bounds.
//! What comes out of here always deserializes.

use serde_json::{Map, Value as Json};

use crate::effect::diagnostic::{Diagnostic, UNKNOWN_KEY, child, suggest};
use crate::effect::format::{Color, FORMAT, LARGEST, Rule, SMALLEST};

/// What the schema says about a number or a colour.
#[derive(Clone, Copy, Debug, Default)]
pub struct NumberRules {
    pub help: &'static str,
    pub whole: bool,
    pub color: bool,
    pub min: Option<f64>,
    pub max: Option<f64>,
}

/// Every number and hexadecimal colour, by dotted key.
pub type Leaves = Vec<(String, NumberRules)>;

/// Returns the file's values with keywords in lower case, whole numbers as integers and every default in place.
pub fn check(file: &Json) -> Result<(Json, Leaves), Diagnostic> {
    // The version comes first, because it explains every other complaint about a newer file.
    let problem = match file.get("format").map(Json::as_f64) {
        None => format!("missing; begin the file with `format = {FORMAT}`"),
        Some(Some(version)) if version > FORMAT.into() => {
            format!("{version} is newer than this Lutin, which reads format {FORMAT}; upgrade Lutin")
        }
        Some(_) => {
            let mut walk = Walk::default();
            let values =
                walk.value("", file, Rule::root(), NumberRules::default()).map_err(|refusal| refusal.diagnostic)?;
            return Ok((values, walk.leaves));
        }
    };
    Err(Diagnostic::new("format", problem))
}

struct Refusal {
    diagnostic: Diagnostic,
    /// Whether the value had the right shape, which shows which of several forms was meant.
    recognized: bool,
}

fn refuse<T>(key: &str, message: String) -> Result<T, Refusal> {
    Err(Refusal { diagnostic: Diagnostic::new(key, message), recognized: true })
}

fn wrong_type(key: &str, value: &Json, rule: Rule) -> Refusal {
    let found = match value {
        Json::Array(items) => format!("a list of {}", items.len()),
        Json::Object(_) => "a table".into(),
        Json::String(text) => format!("the text {text:?}"),
        _ => value.as_f64().map_or_else(|| value.to_string(), |number| number.to_string()),
    };
    let diagnostic = Diagnostic::new(key, format!("{found} does not fit here; write {}", expectation(key, rule)));
    Refusal { diagnostic, recognized: false }
}

fn expectation(key: &str, rule: Rule) -> String {
    if !rule.lists_tables() {
        return rule.expectation();
    }
    let names: Vec<_> = key.split('.').filter(|part| part.parse::<usize>().is_err()).collect();
    format!("each as a table under [[{}]]", names.join("."))
}

#[derive(Default)]
struct Walk {
    leaves: Leaves,
}

impl Walk {
    /// Bounds pass down from a range, vector or curve to its numbers, unless those have their own.
    fn value(&mut self, key: &str, value: &Json, rule: Rule, outer: NumberRules) -> Result<Json, Refusal> {
        let rules = NumberRules {
            help: outer.help,
            whole: rule.text("type") == Some("integer"),
            color: outer.color || rule.text("format") == Some("color"),
            min: rule.number("minimum").or(outer.min),
            max: rule.number("maximum").or(outer.max),
        };
        let checked = match (value, rule.text("type")) {
            _ if rule.forms().next().is_some() => self.any_form(key, value, rule, rules)?,
            (Json::Object(table), _) if rule.kinds().next().is_some() => self.tagged_table(key, table, rule)?,
            (Json::String(word), _) if rule.words().next().is_some() => keyword(key, word, rule.words())?.into(),
            (Json::Object(table), Some("object")) => self.table(key, table, rule, rules)?,
            (Json::Array(items), Some("array")) => self.list(key, items, rule, rules)?,
            (Json::Number(written), Some("number" | "integer")) => {
                self.leaves.push((key.into(), rules));
                number(key, written.as_f64().unwrap_or_default(), rules)?
            }
            (Json::String(_), Some("string")) | (Json::Bool(_), Some("boolean")) => value.clone(),
            _ => return Err(wrong_type(key, value, rule)),
        };
        let format = rule.text("format").unwrap_or_default();
        if format == "color" && value.is_string() {
            self.leaves.push((key.into(), NumberRules { help: rules.help, color: true, ..NumberRules::default() }));
        }
        format_problem(format, &checked).map_or(Ok(checked), |problem| refuse(key, problem))
    }

    /// Takes the first form that fits, or else reports on the one that came closest.
    fn any_form(&mut self, key: &str, value: &Json, rule: Rule, rules: NumberRules) -> Result<Json, Refusal> {
        let closeness = |refusal: &Refusal| (refusal.recognized, refusal.diagnostic.key.matches('.').count());
        let mut closest = wrong_type(key, value, rule);
        let known_leaves = self.leaves.len();
        for form in rule.forms() {
            match self.value(key, value, form, rules) {
                Ok(checked) => return Ok(checked),
                Err(refusal) if closeness(&refusal) > closeness(&closest) => closest = refusal,
                Err(_) => {}
            }
            self.leaves.truncate(known_leaves);
        }
        Err(closest)
    }

    fn tagged_table(&mut self, key: &str, table: &Map<String, Json>, rule: Rule) -> Result<Json, Refusal> {
        let names = rule.kinds().map(|(name, _)| name);
        let Some(Json::String(written)) = table.get("kind") else {
            return refuse(&child(key, "kind"), format!("missing, or not text; {}", suggest("", names)));
        };
        let name = keyword(&child(key, "kind"), written, names)?;
        let kind = rule.kinds().find(|kind| kind.0 == name).map_or(rule, |kind| kind.1);
        let mut checked = self.table(key, table, kind, NumberRules::default())?;
        checked["kind"] = name.into();
        Ok(checked)
    }

    fn table(&mut self, key: &str, table: &Map<String, Json>, rule: Rule, rules: NumberRules) -> Result<Json, Refusal> {
        if let Some(inner) = rule.any_key() {
            let most = rule.number("maxProperties").map_or(usize::MAX, |count| count as usize);
            if table.len() > most {
                return refuse(key, format!("{} entries are too many; give at most {most}", table.len()));
            }
            let entry =
                |(name, value): (&String, _)| Ok((name.clone(), self.value(&child(key, name), value, inner, rules)?));
            return table.iter().map(entry).collect();
        }
        let names = rule.keys().map(|(name, _)| name);
        if let Some(unknown) = table.keys().find(|written| !names.clone().any(|name| name == *written)) {
            return refuse(&child(key, unknown), format!("{UNKNOWN_KEY}; {}", suggest(unknown, names)));
        }
        let mut checked = Map::new();
        for (name, inner) in rule.keys() {
            let key = child(key, name);
            if let Some(value) = table.get(name).or_else(|| inner.get("default")) {
                let rules = NumberRules { help: inner.text("description").unwrap_or_default(), ..rules };
                checked.insert(name.into(), self.value(&key, value, inner, rules)?);
            } else if rule.requires(name) {
                return refuse(&key, format!("missing; write {}", expectation(&key, inner)));
            }
        }
        Ok(checked.into())
    }

    fn list(&mut self, key: &str, items: &[Json], rule: Rule, rules: NumberRules) -> Result<Json, Refusal> {
        let least = rule.number("minItems").map_or(0, |count| count as usize);
        let most = rule.number("maxItems").map_or(usize::MAX, |count| count as usize);
        match items.len() {
            count if least == most && count != most => Err(wrong_type(key, &items.into(), rule)),
            count if count < least => refuse(key, format!("{count} entries are too few; give at least {least}")),
            count if count > most => refuse(key, format!("{count} entries are too many; give at most {most}")),
            _ => items
                .iter()
                .enumerate()
                .map(|(i, item)| self.value(&child(key, i), item, rule.item(i), rules))
                .collect(),
        }
    }
}

fn keyword<'a>(key: &str, word: &str, words: impl Iterator<Item = &'a str> + Clone) -> Result<&'a str, Refusal> {
    match words.clone().find(|known| known.eq_ignore_ascii_case(word.trim())) {
        Some(known) => Ok(known),
        None => refuse(key, format!("{word:?} is unknown; {}", suggest(word, words))),
    }
}

fn number(key: &str, value: f64, NumberRules { whole, color, min, max, .. }: NumberRules) -> Result<Json, Refusal> {
    let min = min.unwrap_or(-LARGEST);
    let max = max.unwrap_or(if whole { u32::MAX.into() } else { LARGEST });
    let problem = match value {
        _ if value < 0.0 && min >= 0.0 => "negative",
        _ if value < min => "too small",
        _ if value > max => "too large",
        _ if !whole => return Ok(value.into()),
        _ if value.fract() == 0.0 => return Ok((value as u32).into()),
        _ => "not whole",
    };
    if color && value > max {
        return refuse(key, format!("{value} is over {max}; in a list, 1 stands for the 255 of \"#rrggbb\""));
    }
    let noun = if whole { "whole number" } else { "number" };
    refuse(key, format!("{value} is {problem}; use a {noun} from {min} to {max}"))
}

/// The checks that JSON Schema has no words for, named by a rule's `format`.
fn format_problem(format: &str, value: &Json) -> Option<String> {
    match format {
        "color" => Color::from_hex(value.as_str()?).err(),
        "range" => {
            let (min, max) = (value[0].as_f64()?, value[1].as_f64()?);
            (min > max).then(|| format!("the range is reversed; write [{max}, {min}]"))
        }
        "direction" => {
            let mut parts = value.as_array()?.iter().filter_map(Json::as_f64);
            parts.all(|part| part.abs() < SMALLEST).then(|| "a zero vector has no direction; try [0, 1, 0]".into())
        }
        "curve" => {
            let timed = value.as_array()?.iter().filter_map(Json::as_array).filter(|key| key.len() == 2);
            (!timed.map(|key| key[0].as_f64()).is_sorted()).then(|| "the times go backward; sort the keys".into())
        }
        _ => None,
    }
}
