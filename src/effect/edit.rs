//! Reading and changing an effect by key.

use std::sync::Arc;

use serde_json::Value as Json;

use super::diagnostic::{Diagnostic, UNKNOWN_KEY, ancestors, child, suggest};
use super::format::Emitter;
use super::load::{Effect, Loaded};
use super::parse::rewrite::Rewriter;
use super::population::{BirthSource, Share, apportion, fill_capacities, populations, refinement};
use super::value::Value;
use crate::error::{Error, Result};

/// A number, list of numbers or colour that is written in an effect, with what an editor needs to offer it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// The key for [`Effect::set`].
    pub key: String,
    /// A heading for the keys that belong together, such as `sparks`, `sparks: gravity`, `dome` or `post`.
    pub group: String,
    /// What the key means.
    pub help: String,
    /// The current value.
    pub value: Value,
    /// Whether only whole numbers are allowed.
    pub whole: bool,
    /// Whether it is a colour: hexadecimal text, or a list of linear channels.
    pub color: bool,
    /// The least number allowed, if the key has a bound of its own.
    pub min: Option<f64>,
    /// The greatest number allowed, if the key has a bound of its own.
    pub max: Option<f64>,
}

impl Effect {
    /// The value of a key as it is written, or else its default. `None` if it has neither, or is a table.
    ///
    /// Keys are dotted, with list indices: `emitter.0.modifier.1.acceleration`. An emitter may also be given by its
    /// name: `emitter.sparks.rate`.
    pub fn get(&self, key: &str) -> Option<Value> {
        Value::from_json(self.json(&self.canonical(key))?).filter(|value| !value.has_table())
    }

    /// Changes or adds a key, as if the file had been edited. See [`get`](Self::get) for the form of keys.
    ///
    /// # Errors
    /// If the edited file would be refused. The effect is then unchanged. Messages about an edited effect cite no line.
    pub fn set(&mut self, key: &str, value: impl Into<Value>) -> Result<()> {
        let edit = self.locate_edit(self.canonical(key), value.into());
        self.adopt(self.edited(&[edit.map_err(|diagnostic| self.0.source.refusal(diagnostic))?])?);
        Ok(())
    }

    /// Takes a key, a whole table or an entry of a list out of the text. A key that is not written stays at its
    /// default.
    ///
    /// # Errors
    /// If there is no such key, and as for [`set`](Self::set).
    pub fn remove(&mut self, key: &str) -> Result<()> {
        // The dot lets an emitter's name end the key.
        let key = self.canonical(&format!("{key}."));
        let (key, mut written) = (key.strip_suffix('.').unwrap_or(&key), self.written());
        if written.remove(key) {
            return self.set_written(&written);
        }
        // Trying a value tells a mistyped key from one that is only absent.
        let edit =
            self.locate_edit(key.into(), false.into()).map_err(|diagnostic| self.0.source.refusal(diagnostic))?;
        self.edited(&[edit]).err().filter(|error| error.to_string().contains(UNKNOWN_KEY)).map_or(Ok(()), Err)
    }

    /// All that the text says, as one [table](Value::Table). Keys are in lower case, and defaults are left out.
    pub fn written(&self) -> Value {
        // The text has been parsed before, so this cannot fail.
        Rewriter::new(&self.0.source).map_or(Value::Table(Vec::new()), Rewriter::into_values)
    }

    /// Changes the text so that it says `written`, which is usually a changed copy of [`written`](Self::written). Any
    /// number of keys, tables and entries of lists can be added, changed and removed at once. The rest of the text
    /// stays as it is, and a comment goes only with the value or table that it is in or beside. Tables of a list that
    /// only change their order take their comments along, with those on the lines just above them.
    ///
    /// ```
    /// use lutin::{Effect, Value};
    ///
    /// let mut effect = Effect::parse("format = 1\nbackground = '#123'\n[[emitter]] # sparks")?;
    /// let Value::Table(mut keys) = effect.written() else { unreachable!() };
    /// keys.retain(|(name, _)| name != "background");
    /// effect.set_written(&Value::Table(keys))?;
    /// assert_eq!(effect.source(), "format = 1\n[[emitter]] # sparks");
    /// # Ok::<(), lutin::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`set`](Self::set).
    pub fn set_written(&mut self, written: &Value) -> Result<()> {
        self.set_source(&Rewriter::new(&self.0.source)?.rewrite(written)?)
    }

    /// Replaces the text, as an editor does to undo. The effect keeps its name and folder, and the files that it has
    /// already read.
    ///
    /// # Errors
    /// As for [`set`](Self::set).
    pub fn set_source(&mut self, text: &str) -> Result<()> {
        self.adopt(self.with_text(text.into())?);
        Ok(())
    }

    /// Keeps the proportions that `set_population` scales, unless the edit has changed a number of births.
    fn adopt(&mut self, mut edited: Loaded) {
        let sources = |emitter: &Emitter| BirthSource::ALL.map(|source| source.get(emitter));
        if edited.spec.emitters.iter().map(sources).eq(self.spec().emitters.iter().map(sources)) {
            edited.shares.clone_from(&self.0.shares);
        }
        self.0 = Arc::new(edited);
    }

    /// Scales every `rate`, `burst` and `population` in proportion, so that [`population`](Self::population) comes as
    /// near to `particles` as whole numbers allow. Capacities become just large enough. Where a rate names a property,
    /// that property is scaled. Liquid and sand keep their volume, and mutual gravity its total strength.
    ///
    /// # Errors
    /// If an emitter would need more than [`u32::MAX`] particles, or a scaled key would leave its bounds. The effect is
    /// then unchanged.
    pub fn set_population(&mut self, particles: u64) -> Result<()> {
        let mut emitters = self.spec().emitters.clone();
        let mut edits = Vec::new();
        for Share { emitter, source, amount } in apportion(&emitters, &self.spec().instances, &self.0.shares, particles)
        {
            source.set(&mut emitters[emitter], amount);
            emitters[emitter].capacity = None;
            let value = if source.is_rate() { (amount as f32).into() } else { amount.into() };
            let own_key = format!("emitter.{emitter}.{}", source.key());
            let property = self.json(&own_key).and_then(Json::as_str);
            let key = property.map_or(own_key, |name| child("properties", name));
            // Several rates can name one property.
            if edits.iter().all(|(edited, _)| *edited != key) {
                edits.push((key, value));
            }
        }
        emitters.iter_mut().filter(|emitter| emitter.parent.is_some()).for_each(|emitter| emitter.capacity = None);
        fill_capacities(&mut emitters);
        for (i, emitter) in emitters.iter().enumerate() {
            if emitter.capacity() == u32::MAX {
                let label = &self.0.source.label;
                return Err(Error::input(format!("{label}: {particles} particles are too many; ask for fewer")));
            }
            let key = format!("emitter.{i}.capacity");
            edits.extend(self.0.source.position(&key).map(|_| (key, emitter.capacity().into())));
        }
        edits.extend(self.refining_edits(&emitters));
        let mut edited = self.edited(&edits)?;
        edited.shares.clone_from(&self.0.shares);
        self.0 = Arc::new(edited);
        Ok(())
    }

    /// The edits that go with the counts of the `scaled` emitters. A `size` that is not written needs none.
    fn refining_edits(&self, scaled: &[Emitter]) -> Vec<(String, Value)> {
        let [before, after] = [&self.spec().emitters[..], scaled].map(|it| populations(it, &self.spec().instances));
        let factors = (0..scaled.len()).flat_map(|i| refinement(i, &scaled[i], after[i] / before[i]));
        let edit = |(key, factor): (String, f64)| {
            let value = self.get(&key).filter(|_| !key.ends_with("size") || self.0.source.position(&key).is_some())?;
            let times = |number: f64| Value::from((number * factor) as f32);
            let list = value.as_numbers().map(|numbers| Value::List(numbers.into_iter().map(times).collect()));
            Some((key, value.as_f64().map(times).or(list)?))
        };
        factors.filter_map(edit).collect()
    }

    /// Every number, list of numbers and colour that is written in the file, in order.
    ///
    /// A list that holds lists or colours, such as a gradient, is offered entry by entry.
    pub fn parameters(&self) -> Vec<Parameter> {
        let source = &self.0.source;
        let written = self.0.leaves.iter().filter(|(key, _)| key != "format" && source.position(key).is_some());
        let mut parameters: Vec<_> = written
            .filter_map(|(leaf, rules)| {
                let numbers = |key| Some((key, self.get(key).filter(|list| list.as_numbers().is_some())?));
                let (key, value) =
                    ancestors(leaf).nth(1).and_then(numbers).or_else(|| Some((leaf, self.get(leaf)?)))?;
                let (group, help) = (self.group(key), rules.help.replace('\n', " "));
                Some(Parameter {
                    key: key.into(),
                    group,
                    help,
                    value,
                    whole: rules.whole,
                    color: rules.color,
                    min: rules.min,
                    max: rules.max,
                })
            })
            .collect();
        // The entries of a list are one parameter, with the widest of their bounds.
        parameters.dedup_by(|next, kept| {
            let same = next.key == kept.key;
            if same {
                kept.max = kept.max.zip(next.max).map(|(a, b)| a.max(b));
            }
            same
        });
        parameters.sort_by_key(|parameter| source.position(&parameter.key));
        parameters
    }

    /// The names or kinds of the listed tables around a key, or else the table at the top.
    fn group(&self, key: &str) -> String {
        let listed = ancestors(key).filter(|key| key.ends_with(|c: char| c.is_ascii_digit()));
        let tables = listed.filter_map(|key| self.json(key));
        let mut names: Vec<_> = tables.filter_map(|table| table.get("name").or(table.get("kind"))?.as_str()).collect();
        names.reverse();
        if names.is_empty() { key.split_once('.').map_or("scene", |(table, _)| table).into() } else { names.join(": ") }
    }

    fn json(&self, key: &str) -> Option<&Json> {
        key.split('.').try_fold(&self.0.values, |json, part| match json {
            Json::Array(items) => items.get(part.parse::<usize>().ok()?),
            _ => json.get(part),
        })
    }

    /// The key in lower case, with an emitter's index in place of its name.
    fn canonical(&self, key: &str) -> String {
        let key = key.to_ascii_lowercase();
        let is_indexed = key.split('.').nth(1).is_some_and(|part| part.parse::<usize>().is_ok());
        let by_name = self.spec().emitters.iter().enumerate().filter(|_| !is_indexed).filter_map(|(i, emitter)| {
            let rest = key.strip_prefix("emitter.")?.strip_prefix(&emitter.name.to_ascii_lowercase())?;
            Some(format!("emitter.{i}.{}", rest.strip_prefix('.')?))
        });
        // A name may hold dots, and the longest that matches leaves the shortest key.
        by_name.min_by_key(String::len).unwrap_or(key)
    }

    /// The edit that gives `key` its value. For an entry of a default list, that means writing the whole list.
    fn locate_edit(&self, key: String, value: Value) -> Result<(String, Value), Diagnostic> {
        if key.split('.').any(|part| part.is_empty() || !part.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')) {
            return Err(Diagnostic::new(key, "not a key; write one such as `emitter.0.rate`"));
        }
        let (table, name) = key.rsplit_once('.').unwrap_or(("", &key));
        if let (None, Some(Value::List(mut items))) = (self.0.source.position(&key), self.get(table))
            && let Some(item) = name.parse().ok().and_then(|index: usize| items.get_mut(index))
        {
            *item = value;
            return Ok((table.into(), Value::List(items)));
        }
        let (outer, known) =
            ancestors(&key).find_map(|key| Some((key, self.json(key)?))).unwrap_or(("", &self.0.values));
        let entry = key.split('.').nth(1).unwrap_or_default();
        let problem = match known {
            _ if outer == key || known.is_object() => return Ok((key, value)),
            Json::Array(_) if outer == "emitter" && entry.parse::<usize>().is_err() => {
                let names = self.spec().emitters.iter().map(|emitter| emitter.name.as_str());
                format!("no emitter is named {entry:?}; {}", suggest(entry, names))
            }
            Json::Array(items) => format!("`{outer}` has no such entry; it has {}, numbered from 0", items.len()),
            _ => format!("`{outer}` has no parts; set it as a whole"),
        };
        Err(Diagnostic::new(key, problem))
    }
}
