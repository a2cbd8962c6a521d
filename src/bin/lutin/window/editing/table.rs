//! Changing the tables and lists within a [`Value`].

use std::fmt::Display;

use lutin::Value;

pub type Entries = Vec<(String, Value)>;

/// The dotted key of `name` within `parent`.
pub fn child(parent: &str, name: impl Display) -> String {
    if parent.is_empty() { name.to_string() } else { format!("{parent}.{name}") }
}

pub fn last_name(key: &str) -> &str {
    key.rsplit('.').next().unwrap_or(key)
}

/// The entries of the list at `key`, or none if there is no such list.
pub fn items<'a>(value: &'a Value, key: &str) -> &'a [Value] {
    if let Some(Value::List(items)) = value.get(key) { items } else { &[] }
}

/// Like [`Value::get`].
pub fn get_mut<'a>(value: &'a mut Value, key: &str) -> Option<&'a mut Value> {
    key.split_terminator('.').try_fold(value, |outer, part| match outer {
        Value::List(items) => items.get_mut(part.parse::<usize>().ok()?),
        Value::Table(entries) => entries.iter_mut().find(|(name, _)| name == part).map(|(_, value)| value),
        _ => None,
    })
}

/// Sets a key of a table, or with `None` removes it.
pub fn put(entries: &mut Entries, name: &str, value: Option<Value>) {
    match (entries.iter().position(|(known, _)| known == name), value) {
        (Some(index), Some(value)) => entries[index].1 = value,
        (Some(index), None) => drop(entries.remove(index)),
        (None, value) => entries.extend(value.map(|value| (name.into(), value))),
    }
}

/// A value and all that is in it, outermost first.
pub fn parts(value: &Value) -> Vec<&Value> {
    let inner: Vec<_> = match value {
        Value::List(items) => items.iter().collect(),
        Value::Table(entries) => entries.iter().map(|(_, value)| value).collect(),
        _ => Vec::new(),
    };
    std::iter::once(value).chain(inner.into_iter().flat_map(parts)).collect()
}
