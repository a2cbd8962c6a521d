//! Reads the keys of one TOML table, and tells the line of each mistake.

use std::ops::{BitOr, Range};

use toml_edit::{Item, TableLike};

use crate::effect::suggest;

/// A line, and what is wrong there.
pub type Mistake = (usize, String);

#[derive(Clone, Copy)]
pub struct Table<'a> {
    /// Of the whole file.
    text: &'a str,
    table: &'a dyn TableLike,
    pub line: usize,
}

pub fn line_of(text: &str, span: Option<Range<usize>>) -> Option<usize> {
    Some(1 + text.as_bytes().iter().take(span?.start).filter(|&&byte| byte == b'\n').count())
}

impl<'a> Table<'a> {
    /// Refuses any but the `known` keys.
    pub fn new(text: &'a str, table: &'a dyn TableLike, line: usize, known: &[&str]) -> Result<Self, Mistake> {
        let this = Self { text, table, line };
        match table.iter().find(|(key, _)| !known.contains(key)) {
            Some((key, _)) => {
                Err(this.mistake(key, format!("there is no such key here; {}", suggest(key, known.iter().copied()))))
            }
            None => Ok(this),
        }
    }

    pub fn has(&self, key: &str) -> bool {
        self.table.contains_key(key)
    }

    pub fn mistake(&self, key: &str, problem: impl AsRef<str>) -> Mistake {
        let span = self.table.get_key_value(key).and_then(|(key, _)| key.span());
        (line_of(self.text, span).unwrap_or(self.line), format!("{}: {}", key.escape_debug(), problem.as_ref()))
    }

    /// `None` if the key is left out.
    pub fn value<T>(
        &self,
        key: &str,
        kind: &str,
        read: impl FnOnce(&'a Item) -> Option<T>,
    ) -> Result<Option<T>, Mistake> {
        self.table
            .get(key)
            .map(|item| read(item).ok_or_else(|| self.mistake(key, format!("expected {kind}"))))
            .transpose()
    }

    pub fn flag(&self, key: &str) -> Result<bool, Mistake> {
        Ok(self.value(key, "true or false", Item::as_bool)?.unwrap_or(false))
    }

    pub fn word<T>(&self, key: &str, parse: impl FnOnce(&'a str) -> Result<T, String>) -> Result<Option<T>, Mistake> {
        let word = self.value(key, "a name in quotes", Item::as_str)?;
        word.map(parse).transpose().map_err(|problem| self.mistake(key, problem))
    }

    /// One name, or a list of them.
    pub fn words(&self, key: &str) -> Result<Vec<&'a str>, Mistake> {
        let read = |item: &'a Item| match item.as_array() {
            Some(list) => list.iter().map(|value| value.as_str()).collect(),
            None => item.as_str().map(|word| vec![word]),
        };
        Ok(self.value(key, "a name in quotes, or a list of them", read)?.unwrap_or_default())
    }

    /// It is empty if the key is left out.
    pub fn mask<T: Default + BitOr<Output = T>>(
        &self,
        key: &str,
        parse: fn(&str) -> Result<T, String>,
    ) -> Result<T, Mistake> {
        let mask = self.words(key)?.into_iter().try_fold(T::default(), |all, word| Ok(all | parse(word)?));
        mask.map_err(|problem: String| self.mistake(key, problem))
    }

    /// Written as `[[key]]`, or as a list of inline tables. A single table is a list of one.
    pub fn tables(&self, key: &str, known: &[&str]) -> Result<Vec<Self>, Mistake> {
        let read = |item: &'a Item| -> Option<Vec<(&'a dyn TableLike, _)>> {
            match (item.as_array_of_tables(), item.as_array()) {
                (Some(tables), _) => Some(tables.iter().map(|table| (table as &dyn TableLike, table.span())).collect()),
                (_, Some(list)) => {
                    list.iter().map(|it| Some((it.as_inline_table()? as &dyn TableLike, it.span()))).collect()
                }
                _ => Some(vec![(item.as_table_like()?, item.span())]),
            }
        };
        let tables = self.value(key, "a list of tables", read)?.unwrap_or_default().into_iter();
        tables
            .map(|(table, span)| Self::new(self.text, table, line_of(self.text, span).unwrap_or(self.line), known))
            .collect()
    }
}
