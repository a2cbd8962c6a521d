//! The value that a key starts with, when it is added or takes another form.

use lutin::{Effect, Value};

use super::form::{Bounds, Choice, Form, Key};
use super::names;
use super::table::{Entries, child, last_name, parts, put};
use crate::edit::FOREVER;

/// A new table with up to this many keys shows its numbers at once.
const FEW_KEYS: usize = 12;

#[derive(Clone, Copy)]
pub struct Starting<'a> {
    /// All that is written.
    pub file: &'a Value,
    /// It knows the defaults that depend on other keys.
    pub effect: &'a Effect,
}

impl Starting<'_> {
    /// For a key that is added to the table at `parent`. If it has a default, adding it changes nothing yet.
    pub fn key(self, parent: &str, key: &Key) -> Value {
        let dotted = child(parent, &key.name);
        let in_force = self.effect.get(&dotted).filter(|value| key.form.fits(value));
        match in_force.or_else(|| key.default.clone()) {
            // No slider could come down from there.
            Some(Value::Number(FOREVER)) => 2.into(),
            Some(Value::Table(_)) | None => self.invent(&dotted, &key.form, &key.help),
            Some(Value::Number(number)) if number.fract() != 0.0 => (number as f32).into(),
            Some(value) => value,
        }
    }

    /// For a new entry at `key` in a list of tables, of one `kind` if they have kinds.
    pub fn entry(self, key: &str, form: &Form, kind: Option<&(Choice, Vec<Key>)>) -> Value {
        let mut entries = match (kind, form) {
            (Some(kind), _) => self.of_kind(key, kind),
            (None, Form::Table(keys)) => self.table(key, keys),
            _ => Vec::new(),
        };
        // With only their defaults, these two would show next to nothing.
        match key.rsplit_once('.').map(|(list, _)| list) {
            Some("emitter") => {
                let velocity = vec![("spread".into(), 25.into()), ("speed".into(), [1.5, 2.5].into())];
                let keys = [
                    ("name", names::unused(self.file, "emitter", "emitter").into()),
                    ("rate", 200.into()),
                    ("lifetime", [1, 2].into()),
                    ("velocity", Value::Table(velocity)),
                    ("size", 0.05.into()),
                    ("color", "#ffd080".into()),
                ];
                keys.into_iter().for_each(|(name, value)| put(&mut entries, name, Some(value)));
            }
            Some("instances") => put(&mut entries, "count", Some(8.into())),
            _ => {}
        }
        Value::Table(entries)
    }

    /// A copy of an entry of `list`, with a name of its own.
    pub fn copy(self, list: &str, entry: &Value) -> Value {
        let mut copy = entry.clone();
        if let (Value::Table(entries), Some(Value::Text(name))) = (&mut copy, entry.get("name")) {
            put(entries, "name", Some(names::unused(self.file, list, name).into()));
        }
        copy
    }

    /// A table of another kind, which keeps the keys that both kinds have.
    pub fn with_kind(self, key: &str, kind: &(Choice, Vec<Key>), old: &Value) -> Value {
        let mut entries = self.of_kind(key, kind);
        for Key { name, form, .. } in &kind.1 {
            let is_same_form = |value: &&Value| match (form, value) {
                (Form::List(_, lengths), Value::List(items)) => lengths.contains(&items.len()),
                _ => form.fits(value),
            };
            old.get(name).filter(is_same_form).into_iter().for_each(|it| put(&mut entries, name, Some(it.clone())));
        }
        Value::Table(entries)
    }

    /// The nearest thing to `old` that has another form.
    pub fn converted(self, key: &str, form: &Form, old: &Value) -> Value {
        let property = old.as_str().and_then(|name| self.file.get(&child("properties", name.trim().to_lowercase())));
        let old = property.unwrap_or(old);
        let fitting = |form: &Form| parts(old).into_iter().filter(|part| form.fits(part)).cloned().collect::<Vec<_>>();
        match form {
            Form::List(item, lengths) => {
                let mut items = fitting(item);
                let filler = items.last().cloned().unwrap_or_else(|| self.invent(key, item, ""));
                items.resize(items.len().clamp(*lengths.start(), *lengths.end()), filler);
                Value::List(items)
            }
            _ if let Some(found) = fitting(form).into_iter().next() => found,
            Form::Range(bounds) => vec![self.converted(key, &Form::Number(*bounds), old); 2].into(),
            Form::Table(keys) => {
                let entry = |Key { name, form, .. }: &Key| (name.clone(), self.converted(key, form, old));
                Value::Table(keys.iter().filter(|key| key.is_required).map(entry).collect())
            }
            _ => self.invent(key, form, ""),
        }
    }

    /// For a value that has no default.
    pub fn invent(self, key: &str, form: &Form, help: &str) -> Value {
        let first = |names: Vec<String>| Value::Text(names.into_iter().next().unwrap_or_default());
        match form {
            Form::Switch => true.into(),
            Form::Number(Bounds { is_whole: true, max: None, .. }) => 100.into(),
            Form::Number(bounds) => bounds.fit(1.0).into(),
            Form::Range(bounds) => [bounds.fit(1.0); 2].into(),
            Form::Color => "#ffffff".into(),
            Form::Text if let Some(choices) = names::choices(self.file, key) => first(choices),
            Form::Text if let Some((list, _)) = key.strip_suffix(".name").and_then(|key| key.rsplit_once('.')) => {
                names::unused(self.file, list, last_name(list)).into()
            }
            // A description gives its examples in quotes.
            Form::Text => help.split('"').nth(1).unwrap_or_default().into(),
            Form::Word(words) => first(words.iter().map(|word| word.name.clone()).collect()),
            Form::PropertyName => first(names::properties(self.file)),
            Form::List(item, lengths) => {
                Value::List((0..*lengths.start()).map(|index| self.invent(&child(key, index), item, help)).collect())
            }
            Form::Curve(value, _) if matches!(**value, Form::Color) => ["#ffffff", "#ff6020"].into(),
            Form::Curve(..) => [1, 0].into(),
            Form::Table(keys) => Value::Table(self.table(key, keys)),
            Form::Kinds(kinds) => Value::Table(kinds.first().map(|kind| self.of_kind(key, kind)).unwrap_or_default()),
            Form::Either(forms) if let Some(form) = forms.first() => self.invent(key, form, help),
            Form::Map(_) | Form::Either(_) => Value::Table(Vec::new()),
        }
    }

    fn of_kind(self, key: &str, (kind, keys): &(Choice, Vec<Key>)) -> Entries {
        [vec![("kind".into(), kind.name.as_str().into())], self.table(key, keys)].concat()
    }

    /// The keys that a new table must have and, if it is small, those whose defaults are numbers.
    fn table(self, parent: &str, keys: &[Key]) -> Entries {
        let has_numbers = |value: &Value| value.as_numbers().is_some_and(|numbers| !numbers.is_empty());
        let entry = |key: &Key| match key.is_required {
            true => Some(self.invent(&child(parent, &key.name), &key.form, &key.help)),
            false => key.default.clone().filter(|value| keys.len() <= FEW_KEYS && has_numbers(value)),
        };
        keys.iter().filter_map(|key| Some((key.name.clone(), entry(key)?))).collect()
    }
}
