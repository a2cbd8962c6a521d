//! The text of an effect: its values, where each is written, and edits that leave the rest untouched.

use std::collections::HashMap;
use std::ops::Range;

use serde_json::{Map, Value as Json};
use toml_edit::{Document, Item, Table, TableLike, TomlError, Value as Toml};

use super::normalize::normalize;
use super::string_offset::written_offset;
use crate::effect::diagnostic::{Diagnostic, ancestors, child};
use crate::effect::value::Value;
use crate::error::{Error, Result};

pub struct Text {
    pub content: String,
    /// Whether a program has changed it. It then matches no file, so errors give no line number.
    pub is_edited: bool,
}

#[derive(Debug)]
pub struct Source {
    /// What errors call the file.
    pub label: String,
    pub text: String,
    is_edited: bool,
    pub(super) places: HashMap<String, Place>,
}

/// Where a dotted key is written, as byte offsets.
#[derive(Debug, Default)]
pub(super) struct Place {
    pub start: usize,
    /// `None` for a table that is spread over headers or dotted keys.
    pub value: Option<Range<usize>>,
    pub opening: Option<Opening>,
}

/// Where a table has room for another key.
#[derive(Clone, Copy, Debug)]
pub(super) enum Opening {
    /// On a new line, after the one that holds this offset.
    Below(usize),
    /// Within braces, after a value.
    Beside(usize),
    /// Within empty braces.
    Alone(usize),
}

impl Source {
    /// Returns the source and its values, with every key in lower case.
    pub fn parse(label: &str, Text { content, is_edited }: Text) -> Result<(Self, Json)> {
        let mut source = Self { label: label.into(), text: content, is_edited, places: HashMap::new() };
        let document = Document::parse(normalize(&source.text)).map_err(|error| source.syntax_error(&error))?;
        let values = source.read_table("", document.as_table(), 0).map_err(|diagnostic| source.error(diagnostic))?;
        Ok((source, values))
    }

    /// The offset at which a key is written, if it is.
    pub fn position(&self, key: &str) -> Option<usize> {
        self.places.get(key).map(|place| place.start)
    }

    /// Points at the line of the mistaken key, or at the table that lacks it. A mistake within text has a column too.
    pub fn error(&self, Diagnostic { key, message, offset }: Diagnostic) -> Error {
        let value = self.places.get(&key).and_then(|place| place.value.clone());
        let Some((value, offset)) = value.zip(offset).filter(|_| !self.is_edited) else {
            return self.error_at(ancestors(&key).find_map(|key| self.position(key)).unwrap_or(0), &key, &message);
        };
        let before = &self.text[..value.start + written_offset(&normalize(&self.text)[value], offset)];
        let line = normalize(before).matches('\n').count() + 1;
        let column = before.chars().rev().take_while(|letter| !matches!(letter, '\r' | '\n')).count() + 1;
        self.error_in(&format!(":{line}:{column}"), &key, &message)
    }

    fn error_at(&self, offset: usize, key: &str, message: &str) -> Error {
        let line = normalize(&self.text).bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1;
        self.error_in(&if self.is_edited { String::new() } else { format!(":{line}") }, key, message)
    }

    /// For an edit that could not be made, and so has no line.
    pub fn refusal(&self, Diagnostic { key, message, .. }: Diagnostic) -> Error {
        self.error_in("", &key, &message)
    }

    fn error_in(&self, line: &str, key: &str, message: &str) -> Error {
        Error::input(format!("{}{line}: {key}: {message}", self.label).replace(char::is_control, " "))
    }

    fn syntax_error(&self, error: &TomlError) -> Error {
        let offset = self.text.floor_char_boundary(error.span().map_or(0, |span| span.start));
        let start = self.text[..offset].rfind(['\r', '\n']).map_or(0, |end| end + 1);
        let line = self.text[start..self.line_end(offset)].trim();
        let (key, value) = line.split_once('=').unwrap_or((line, ""));
        let remedy = match value.trim_start().as_bytes() {
            _ if line.contains(['“', '”', '‘', '’', '−', '–']) => "use plain quotes and minus signs",
            [b'#', ..] => "put the colour in quotes",
            [b'0'..=b'9' | b'-', rest @ ..] if rest.contains(&b',') => "write numbers as 1.5 and lists as [1, 2]",
            [b'.', ..] => "write a digit before the point",
            _ => "this is not valid TOML",
        };
        let key: String = key.trim().chars().take(40).collect();
        self.error_at(offset, if key.is_empty() { "syntax" } else { &key }, &format!("{}; {remedy}", error.message()))
    }

    pub(super) fn line_end(&self, offset: usize) -> usize {
        self.text[offset..].find(['\r', '\n']).map_or(self.text.len(), |length| offset + length)
    }

    fn read_table(&mut self, key: &str, table: &Table, named_at: usize) -> Result<Json, Diagnostic> {
        let header = table.span().filter(|_| !table.is_dotted() && !table.is_implicit());
        let end = values_end(table.get_values()).or(header.as_ref().map(|header| header.end));
        let opening = end.filter(|_| header.is_some() || key.is_empty()).map(Opening::Below);
        let start = header.map_or(named_at, |header| header.start);
        self.places.insert(key.into(), Place { start, value: None, opening });
        self.read_entries(key, table)
    }

    fn read_entries(&mut self, parent: &str, table: &dyn TableLike) -> Result<Json, Diagnostic> {
        let mut entries = Map::new();
        for (written, item) in table.iter() {
            let name = written.to_ascii_lowercase();
            let key = child(parent, &name);
            let start = table.key(written).and_then(|key| key.span()).map_or(0, |span| span.start);
            let value = match item {
                Item::None => continue,
                Item::Value(value) => self.read_value(&key, value, start)?,
                Item::Table(table) => self.read_table(&key, table, start)?,
                Item::ArrayOfTables(tables) => {
                    self.places.insert(key.clone(), Place { start, ..Place::default() });
                    let read =
                        tables.iter().enumerate().map(|(i, table)| self.read_table(&child(&key, i), table, start));
                    read.collect::<Result<_, _>>()?
                }
            };
            if entries.insert(name, value).is_some() {
                return Err(Diagnostic::new(key, "written twice; remove one"));
            }
        }
        Ok(entries.into())
    }

    fn read_value(&mut self, key: &str, value: &Toml, start: usize) -> Result<Json, Diagnostic> {
        let table = value.as_inline_table();
        let span = value.span().filter(|_| !table.is_some_and(|table| table.is_dotted()));
        let opening = table.zip(span.as_ref()).map(|(table, braces)| {
            values_end(table.get_values()).map_or(Opening::Alone(braces.start + 1), Opening::Beside)
        });
        self.places.insert(key.into(), Place { start, value: span, opening });
        match value {
            Toml::Boolean(flag) => Ok((*flag.value()).into()),
            Toml::Integer(number) => Ok((*number.value()).into()),
            Toml::Float(number) if number.value().is_finite() => Ok((*number.value()).into()),
            Toml::Float(number) => {
                Err(Diagnostic::new(key, format!("{} is not finite; write a number", number.value())))
            }
            Toml::String(text) => Ok(text.value().as_str().into()),
            Toml::Datetime(_) => {
                Err(Diagnostic::new(key, "no key takes a date or time; write a number, or add quotes"))
            }
            Toml::InlineTable(table) => self.read_entries(key, table),
            Toml::Array(items) => (items.iter().enumerate())
                .map(|(i, item)| self.read_value(&child(key, i), item, item.span().map_or(start, |span| span.start)))
                .collect(),
        }
    }

    /// The text with each key given its value. The keys must not contain one another.
    pub fn edited(&self, edits: &[(String, Value)]) -> String {
        let mut splices: Vec<_> = edits.iter().flat_map(|(key, value)| self.splices(key, value)).collect();
        splices.sort_by_key(|(range, _)| (range.start, range.end));
        let mut text = self.text.clone();
        splices.into_iter().rev().for_each(|(range, replacement)| text.replace_range(range, &replacement));
        text
    }

    fn splices(&self, key: &str, value: &Value) -> Vec<(Range<usize>, String)> {
        let has_entry = |index: usize| self.places.contains_key(&child(key, index));
        match (value, self.places.get(key).and_then(|place| place.value.clone())) {
            // Entry by entry, so that the layout and comments inside the list survive.
            (Value::List(items), _) if !items.is_empty() && has_entry(items.len() - 1) && !has_entry(items.len()) => {
                items.iter().enumerate().flat_map(|(i, item)| self.splices(&child(key, i), item)).collect()
            }
            (_, Some(span)) => vec![(span, value.to_string())],
            (_, None) => self.insertion(key, value).map(|(at, text)| (at..at, text)).into_iter().collect(),
        }
    }

    /// Adds a dotted key to the innermost table that is written out.
    fn insertion(&self, key: &str, value: &Value) -> Option<(usize, String)> {
        let (table, opening) = ancestors(key).skip(1).find_map(|key| Some((key, self.places.get(key)?.opening?)))?;
        let entry = format!("{} = {value}", key[table.len()..].trim_start_matches('.'));
        let newline = if self.text.contains("\r\n") { "\r\n" } else { "\n" };
        Some(match opening {
            Opening::Below(offset) => (self.line_end(offset), format!("{newline}{entry}")),
            Opening::Beside(offset) => (offset, format!(", {entry}")),
            Opening::Alone(offset) => (offset, format!(" {entry} ")),
        })
    }
}

fn values_end<K>(values: Vec<(K, &Toml)>) -> Option<usize> {
    values.iter().filter_map(|(_, value)| Some(value.span()?.end)).max()
}
