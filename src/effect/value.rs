//! The value of one key, as a program reads or sets it.

use std::fmt;

use serde_json::Value as Json;

/// The value of a key in an effect. It displays as it is written in a file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A switch.
    Bool(bool),
    /// A number, whole or not.
    Number(f64),
    /// A keyword, name, path or hexadecimal colour.
    Text(String),
    /// A range, vector, linear colour or curve.
    List(Vec<Value>),
    /// Keys and their values, in order. See [`Effect::written`](crate::Effect::written).
    Table(Vec<(String, Value)>),
}

impl Value {
    /// The number, if this is one.
    pub fn as_f64(&self) -> Option<f64> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }

    /// The text, if this is text.
    pub fn as_str(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// The switch, if this is one.
    pub fn as_bool(&self) -> Option<bool> {
        if let Self::Bool(flag) = self { Some(*flag) } else { None }
    }

    /// The entries of a list that holds only numbers. A lone number gives one entry.
    pub fn as_numbers(&self) -> Option<Vec<f64>> {
        match self {
            Self::List(items) => items.iter().map(Self::as_f64).collect(),
            _ => self.as_f64().map(|number| vec![number]),
        }
    }

    /// The value within this table or list at a dotted key, such as `modifier.0.kind`. The empty key is all of it.
    pub fn get(&self, key: &str) -> Option<&Self> {
        key.split_terminator('.').try_fold(self, |outer, part| match outer {
            Self::List(items) => items.get(part.parse::<usize>().ok()?),
            Self::Table(entries) => entries.iter().find(|(name, _)| name == part).map(|(_, value)| value),
            _ => None,
        })
    }

    /// Takes out the value at a dotted key, and says whether there was one.
    pub(super) fn remove(&mut self, key: &str) -> bool {
        let (part, rest) = key.split_once('.').map_or((key, None), |(part, rest)| (part, Some(rest)));
        match (self, rest) {
            (Self::List(items), _) => match (part.parse().ok().filter(|&index: &usize| index < items.len()), rest) {
                (Some(index), Some(rest)) => items[index].remove(rest),
                (index, _) => index.map(|index| items.remove(index)).is_some(),
            },
            (Self::Table(entries), Some(rest)) => {
                entries.iter_mut().find(|(name, _)| name == part).is_some_and(|(_, value)| value.remove(rest))
            }
            (Self::Table(entries), None) => entries.extract_if(.., |(name, _)| name == part).count() > 0,
            _ => false,
        }
    }

    /// Whether this is a table, or a list with one in it.
    pub(super) fn has_table(&self) -> bool {
        match self {
            Self::List(items) => items.iter().any(Self::has_table),
            _ => matches!(self, Self::Table(_)),
        }
    }

    /// `None` for null, which a table leaves out.
    pub(super) fn from_json(json: &Json) -> Option<Self> {
        match json {
            Json::Bool(flag) => Some(Self::Bool(*flag)),
            Json::Number(number) => number.as_f64().map(Self::Number),
            Json::String(text) => Some(Self::Text(text.clone())),
            Json::Array(items) => items.iter().map(Self::from_json).collect::<Option<_>>().map(Self::List),
            Json::Object(entries) => {
                let entries = entries.iter().filter_map(|(name, json)| Some((name.clone(), Self::from_json(json)?)));
                Some(Self::Table(entries.collect()))
            }
            Json::Null => None,
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(flag) => write!(f, "{flag}"),
            // Without an exponent, TOML would take this for an integer and overflow.
            Self::Number(number) if number.abs() >= 1e15 => write!(f, "{number:e}"),
            Self::Number(number) => write!(f, "{number}"),
            Self::Text(text) => write!(f, "{}", toml_edit::Value::from(text)),
            Self::List(items) => write!(f, "[{}]", items.iter().map(Self::to_string).collect::<Vec<_>>().join(", ")),
            Self::Table(entries) if entries.is_empty() => f.write_str("{}"),
            Self::Table(entries) => {
                let entries = entries.iter().map(|(name, value)| format!("{} = {value}", toml_edit::Key::new(name)));
                write!(f, "{{ {} }}", entries.collect::<Vec<_>>().join(", "))
            }
        }
    }
}

macro_rules! convert {
    ($($source:ty => $variant:ident),*) => {$(
        impl From<$source> for Value {
            fn from(value: $source) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

convert!(bool => Bool, f64 => Number, u32 => Number, i32 => Number, &str => Text, String => Text);

impl From<f32> for Value {
    /// Goes through decimal digits, so that 0.1 is not written as 0.10000000149011612.
    fn from(number: f32) -> Self {
        Self::Number(number.to_string().parse().unwrap_or(number.into()))
    }
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }
}

impl<T: Into<Value>, const N: usize> From<[T; N]> for Value {
    fn from(items: [T; N]) -> Self {
        Vec::from(items).into()
    }
}
