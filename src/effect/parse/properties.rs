//! Keys that name a property. Each is checked with the property's value in its place, and then gets the name back.

use serde_json::Value as Json;

use super::check::Leaves;
use crate::effect::diagnostic::{Diagnostic, ancestors, child, suggest};
use crate::effect::format::{PropertyRole, Spec};
use crate::effect::formula::{Compiler, Moment, Variable};

pub struct PropertyUse {
    emitter: usize,
    role: PropertyRole,
    /// In lower case, as every key is.
    name: String,
}

impl PropertyUse {
    fn key(&self) -> String {
        format!("emitter.{}.{}", self.emitter, self.role.key())
    }
}

fn value_at<'a>(file: &'a mut Json, key: &str) -> Option<&'a mut Json> {
    file.pointer_mut(&format!("/{}", key.replace('.', "/")))
}

/// Replaces each name in the file's values with the value of that property.
pub fn substitute(file: &mut Json) -> Result<Vec<PropertyUse>, Diagnostic> {
    let Some(properties) = file["properties"].as_object().cloned() else { return Ok(Vec::new()) };
    properties.keys().try_for_each(|name| check_name("properties", name))?;
    let (emitters, mut uses) = (file["emitter"].as_array().map_or(0, Vec::len), Vec::new());
    for (emitter, role) in (0..emitters).flat_map(|emitter| PropertyRole::ALL.map(|role| (emitter, role))) {
        let mut found = PropertyUse { emitter, role, name: String::new() };
        let Some(value) = value_at(file, &found.key()) else { continue };
        let Some(name) = value.as_str().map(str::trim).filter(|text| is_name(text)) else { continue };
        found.name = name.to_ascii_lowercase();
        let Some(property) = properties.get(&found.name) else {
            if role == PropertyRole::Color && found.name == "shape" {
                continue;
            }
            let remedy = suggest(name, properties.keys().map(String::as_str));
            return Err(Diagnostic::new(found.key(), format!("no property is named {name:?}; {remedy}")));
        };
        *value = property.clone();
        uses.push(found);
    }
    Ok(uses)
}

fn is_name(text: &str) -> bool {
    let is_part = |letter: char| letter.is_ascii_alphanumeric() || letter == '_';
    text.starts_with(|first: char| first.is_ascii_alphabetic()) && text.chars().all(is_part)
}

/// A formula must be able to name this key of `table`.
pub(super) fn check_name(table: &str, name: &str) -> Result<(), Diagnostic> {
    let problem = if !is_name(name) {
        "not a name; use a letter, then letters, digits and `_`"
    } else if Variable::NAMED.iter().any(|named| named.0 == name && !named.1.can_be_hidden()) {
        "formulas have a variable of this name; choose another"
    } else if Compiler::new(Moment::Step, &[]).add(&format!("float {name} = 0.0;")).is_err() {
        "GLSL reserves this word; choose another"
    } else {
        return Ok(());
    };
    Err(Diagnostic::new(child(table, name), problem))
}

/// Tells each emitter which of its keys name a property, and keeps each property within the bounds of those keys.
pub fn bind(spec: &mut Spec, uses: &[PropertyUse]) {
    for PropertyUse { emitter, role, name } in uses {
        spec.emitters[*emitter].bound.0[*role as usize] = spec.property(name).map(|(index, _)| index);
        if let Some(property) = spec.properties.get_mut(name) {
            let (own, of_role) = (&property.bounds, role.bounds());
            property.bounds = own.start().max(*of_role.start())..=own.end().min(*of_role.end());
        }
    }
}

/// Puts the names back in the values that are read by key. An editor then offers the property, not those keys.
pub fn restore_names(spec: &Spec, uses: &[PropertyUse], values: &mut Json, leaves: &mut Leaves) {
    for found in uses {
        let (key, property) = (found.key(), child("properties", &found.name));
        value_at(values, &key).into_iter().for_each(|value| *value = found.name.as_str().into());
        leaves.retain(|(leaf, _)| ancestors(leaf).all(|outer| outer != key));

        let bounds = &spec.properties[&found.name].bounds;
        for (_, rules) in leaves.iter_mut().filter(|(leaf, _)| ancestors(leaf).any(|outer| outer == property)) {
            (rules.min, rules.max) = (Some(*bounds.start()), Some(*bounds.end()));
            rules.color |= found.role == PropertyRole::Color;
        }
    }
}
