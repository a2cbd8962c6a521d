//! Makes a text say other values, by finding what differs and changing only that.

use super::layout::parent;
use super::source::{Source, Text};
use crate::effect::diagnostic::{Diagnostic, child};
use crate::effect::format::FORMAT;
use crate::effect::value::Value;
use crate::error::Result;

/// A text that is parsed again after each change, so that the next change finds its place. It is always TOML, but it
/// need not be a valid effect until the end.
pub struct Rewriter {
    source: Source,
    values: Value,
}

impl Rewriter {
    pub fn new(source: &Source) -> Result<Self> {
        Self::parse(&source.label, source.text.clone())
    }

    fn parse(label: &str, content: String) -> Result<Self> {
        let (source, json) = Source::parse(label, Text { content, is_edited: true })?;
        Ok(Self { source, values: Value::from_json(&json).unwrap_or(Value::Table(Vec::new())) })
    }

    pub fn into_values(self) -> Value {
        self.values
    }

    /// The text that says `values`.
    pub fn rewrite(mut self, values: &Value) -> Result<String> {
        // New keys at the top of a file go below its first one, which therefore has to stay.
        if values.get("format").is_none() {
            let problem = format!("missing; begin the file with `format = {FORMAT}`");
            return Err(self.source.refusal(Diagnostic::new("format", problem)));
        }
        check_names("", values).map_err(|diagnostic| self.source.refusal(diagnostic))?;
        self.assign("", values)?;
        Ok(self.source.text)
    }

    fn become_text(&mut self, text: String) -> Result<()> {
        *self = Self::parse(&self.source.label, text)?;
        Ok(())
    }

    fn assign(&mut self, key: &str, new: &Value) -> Result<()> {
        let is_spread = self.source.span(key).is_none();
        match (self.values.get(key).cloned(), new) {
            (Some(old), _) if old == *new => Ok(()),
            (Some(Value::Table(old)), Value::Table(entries)) => {
                entries.iter().try_for_each(|(name, value)| self.assign(&child(key, name), value))?;
                let mut removed = old.iter().filter(|(name, _)| new.get(name).is_none());
                removed.try_for_each(|(name, _)| self.remove(&child(key, name)))?;
                // A table of dotted keys has gone with the last of them.
                if self.values.get(key).is_none() { self.assign(key, new) } else { Ok(()) }
            }
            (Some(Value::List(mut old)), Value::List(items)) if !is_spread || are_tables(items) => {
                self.reorder(key, &mut old, items)?;
                self.assign_entries(key, &old, items)
            }
            (Some(_), _) if is_spread => self.remove(key).and_then(|()| self.assign(key, new)),
            (Some(_), _) => self.become_text(self.source.edited(&[(key.into(), new.clone())])),
            (None, Value::List(items)) if are_tables(items) && !self.source.is_inline(parent(key)) => {
                self.assign_entries(key, &[], items)
            }
            (None, _) => self.become_text(self.source.with_key(key, new)),
        }
    }

    /// If `new` has the same tables as `old` in another order, moves their text, and so their comments too.
    fn reorder(&mut self, list: &str, old: &mut [Value], new: &[Value]) -> Result<()> {
        let count = |items: &[Value], item: &Value| items.iter().filter(|it| *it == item).count();
        if old.len() != new.len() || !are_tables(new) || new.iter().any(|it| count(old, it) != count(new, it)) {
            return Ok(());
        }
        for (index, wanted) in new.iter().enumerate() {
            if let Some(found) = (index..old.len()).find(|&at| old[at] == *wanted).filter(|&at| at != index) {
                self.become_text(self.source.with_swapped(&child(list, index), &child(list, found)))?;
                old.swap(index, found);
            }
        }
        Ok(())
    }

    /// Entries that are the same at either end are left alone. Those between are changed in place, as far as they go.
    fn assign_entries(&mut self, list: &str, old: &[Value], new: &[Value]) -> Result<()> {
        let same_at_end = old.iter().rev().zip(new.iter().rev()).take_while(|(old, new)| old == new).count();
        let (old, new) = (&old[..old.len() - same_at_end], &new[..new.len() - same_at_end]);
        for (index, value) in new.iter().enumerate() {
            if index < old.len() {
                self.assign(&child(list, index), value)?;
            } else {
                self.become_text(self.source.with_entry(list, index, value))?;
            }
        }
        (new.len()..old.len()).rev().try_for_each(|index| self.remove(&child(list, index)))
    }

    fn remove(&mut self, key: &str) -> Result<()> {
        match self.values.get(key).cloned() {
            // Dotted keys between braces each have a comma of their own.
            Some(Value::Table(entries)) if self.source.span(key).is_none() && self.source.is_inline(key) => {
                entries.iter().try_for_each(|(name, _)| self.remove(&child(key, name)))
            }
            _ => self.become_text(self.source.without(key)),
        }
    }
}

/// Whether the entries of a list can be written as sections.
fn are_tables(items: &[Value]) -> bool {
    !items.is_empty() && items.iter().all(|item| matches!(item, Value::Table(_)))
}

/// Every name must be one part of a dotted key, and must not look like an index.
fn check_names(key: &str, value: &Value) -> Result<(), Diagnostic> {
    match value {
        Value::List(items) => items.iter().enumerate().try_for_each(|(i, item)| check_names(&child(key, i), item)),
        Value::Table(entries) => entries.iter().try_for_each(|(name, value)| {
            let is_part = |letter: char| matches!(letter, 'a'..='z' | '0'..='9' | '_');
            if !name.starts_with(|first: char| first.is_ascii_lowercase()) || !name.chars().all(is_part) {
                let problem = "not a name; use a lower-case letter, then letters, digits and `_`";
                return Err(Diagnostic::new(child(key, name), problem));
            }
            check_names(&child(key, name), value)
        }),
        _ => Ok(()),
    }
}
