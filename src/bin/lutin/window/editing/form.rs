//! What the value of a key can look like.

use std::ops::RangeInclusive;

use lutin::Value;

use crate::edit::round_for_file;

#[derive(Clone, Debug)]
pub enum Form {
    Switch,
    Number(Bounds),
    /// Two numbers, the lesser first.
    Range(Bounds),
    Color,
    Text,
    /// One of a few keywords.
    Word(Vec<Choice>),
    PropertyName,
    List(Box<Form>, RangeInclusive<usize>),
    /// Numbers or colours over time, and the most keys that there can be.
    Curve(Box<Form>, usize),
    Table(Vec<Key>),
    /// A table whose `kind` decides its other keys.
    Kinds(Vec<(Choice, Vec<Key>)>),
    /// A table whose keys the user names.
    Map(Box<Form>),
    Either(Vec<Form>),
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Bounds {
    pub min: Option<f64>,
    pub max: Option<f64>,
    pub is_whole: bool,
}

#[derive(Clone, Debug)]
pub struct Choice {
    pub name: String,
    pub help: String,
}

#[derive(Clone, Debug)]
pub struct Key {
    pub name: String,
    pub help: String,
    pub form: Form,
    pub default: Option<Value>,
    pub is_required: bool,
}

impl Bounds {
    /// The nearest number that is allowed, and that a person would write.
    pub fn fit(self, number: f64) -> f64 {
        let number = if self.is_whole { number.round() } else { round_for_file(number) };
        number.max(self.min.unwrap_or(f64::MIN)).min(self.max.unwrap_or(f64::MAX))
    }
}

impl Form {
    /// The forms to choose between, or else just this one.
    pub fn options(&self) -> &[Self] {
        if let Self::Either(forms) = self { forms } else { std::slice::from_ref(self) }
    }

    /// Whether a value has this shape. It may still be out of bounds.
    pub fn fits(&self, value: &Value) -> bool {
        match (self, value) {
            (Self::Either(forms), _) => forms.iter().any(|form| form.fits(value)),
            (Self::Switch, Value::Bool(_)) | (Self::Number(_), Value::Number(_)) => true,
            (Self::Text | Self::Word(_), Value::Text(_)) | (Self::Curve(..), Value::List(_)) => true,
            (Self::Color, Value::Text(text)) => text.trim_start().starts_with('#'),
            (Self::PropertyName, Value::Text(text)) => !text.trim_start().starts_with('#'),
            (Self::Range(_), Value::List(items)) => items.len() == 2 && value.as_numbers().is_some(),
            (Self::Color, Value::List(items)) => matches!(items.len(), 3 | 4) && value.as_numbers().is_some(),
            (Self::List(item, lengths), Value::List(items)) => {
                items.len() <= *lengths.end() && items.iter().all(|value| item.fits(value))
            }
            (Self::Table(_) | Self::Kinds(_) | Self::Map(_), Value::Table(_)) => true,
            _ => false,
        }
    }

    /// The keys that this table can have, given its `kind`.
    pub fn keys(&self, table: &Value) -> &[Key] {
        match self {
            Self::Table(keys) => keys,
            _ => self.kind(table).map_or(&[], |(_, keys)| keys),
        }
    }

    pub fn kind(&self, table: &Value) -> Option<&(Choice, Vec<Key>)> {
        let (Self::Kinds(kinds), Some(Value::Text(name))) = (self, table.get("kind")) else { return None };
        kinds.iter().find(|(kind, _)| kind.name.eq_ignore_ascii_case(name.trim()))
    }

    /// For a list such as `emitter`: the form of its tables, and how many there can be.
    pub fn listed_tables(&self) -> Option<(&Self, &RangeInclusive<usize>)> {
        let Self::List(item, lengths) = self else { return None };
        matches!(**item, Self::Table(_) | Self::Kinds(_)).then_some((item, lengths))
    }

    /// What a menu calls it.
    pub fn label(&self) -> String {
        match self {
            Self::Switch => "on or off".into(),
            Self::Number(_) => "one number".into(),
            Self::Range(_) => "a random range".into(),
            Self::Color => "one colour".into(),
            Self::Text | Self::Word(_) => "text".into(),
            Self::PropertyName => "a property".into(),
            Self::List(item, lengths) if matches!(**item, Self::Color) && *lengths == (2..=2) => "two colours".into(),
            Self::List(..) => "a list".into(),
            Self::Curve(..) => "a curve".into(),
            Self::Table(keys) => keys.iter().map(|key| key.name.as_str()).collect::<Vec<_>>().join(" and "),
            Self::Kinds(_) | Self::Map(_) | Self::Either(_) => "a table".into(),
        }
    }
}
