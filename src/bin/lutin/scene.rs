//! An effect as the command line names it: where it comes from, and the changes asked for.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use lutin::{Effect, Value};

use crate::{console, edit};

#[derive(Clone)]
pub struct Scene {
    pub origin: Origin,
    pub overrides: Overrides,
}

#[derive(Clone, PartialEq)]
pub enum Origin {
    BuiltIn(String),
    File(PathBuf),
}

#[derive(Clone)]
pub struct Overrides {
    pub look: Option<String>,
    /// `None` removes the key.
    pub values: Vec<(String, Option<Value>)>,
    pub particles: Option<u64>,
    /// Some warnings depend on it.
    pub step_rate: f64,
}

impl Overrides {
    pub fn none(step_rate: f64) -> Self {
        Self { look: None, values: Vec::new(), particles: None, step_rate }
    }

    /// The flags that change what the effect is, as opposed to how many particles it has.
    pub fn flags(&self) -> Vec<String> {
        let values = self
            .values
            .iter()
            .map(|(key, value)| format!("--set {key}={}", value.as_ref().map(Value::to_string).unwrap_or_default()));
        self.look.iter().map(|look| format!("--look {look}")).chain(values).collect()
    }
}

impl Origin {
    /// A built-in name wins over a file of the same name, whose `.toml` may be left out. A bare word that is neither is
    /// taken for a mistyped name.
    pub fn named(name: &Path) -> Self {
        let word = name.to_string_lossy();
        let built_in = Effect::built_in_names().any(|known| known.eq_ignore_ascii_case(&word));
        let completed = name.with_added_extension("toml");
        let name = if !name.is_file() && completed.is_file() { &completed } else { name };
        if built_in || !(name.is_file() || word.contains(['/', '\\', '.'])) {
            Self::BuiltIn(word.to_lowercase())
        } else {
            Self::File(name.to_owned())
        }
    }
}

impl Scene {
    pub fn named(name: &Path, overrides: Overrides) -> Self {
        Self { origin: Origin::named(name), overrides }
    }

    pub fn label(&self) -> String {
        match &self.origin {
            Origin::BuiltIn(name) => name.clone(),
            Origin::File(path) => path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
        }
    }

    /// What its file holds now. `None` for a built-in effect, and for a file that cannot be read.
    pub fn stored(&self) -> Option<Vec<u8>> {
        /// Far more than an effect may have.
        const MOST_BYTES: u64 = 16 << 20;
        let Origin::File(path) = &self.origin else { return None };
        path.metadata().ok().filter(|it| it.is_file() && it.len() < MOST_BYTES).and_then(|_| std::fs::read(path).ok())
    }

    /// Prints the effect's warnings too.
    pub fn load(&self) -> Result<Effect> {
        let mut effect = match &self.origin {
            Origin::BuiltIn(name) => Effect::built_in(name)?,
            Origin::File(path) => Effect::load(path)?,
        };
        let Overrides { look, values, particles, step_rate } = &self.overrides;
        if let Some(look) = look {
            edit::use_look(&mut effect, look)?;
        }
        for (key, value) in values {
            match value {
                Some(value) => effect.set(key, value.clone()).context("--set")?,
                // Text that must be there, such as a formula's code, is emptied.
                None => effect.remove(key).or_else(|error| effect.set(key, "").map_err(|_| error)).context("--set")?,
            }
        }
        if let Some(particles) = *particles {
            effect.set_population(particles)?;
        }
        effect.warnings_at(*step_rate).iter().for_each(|warning| console::note(format_args!("warning: {warning}")));
        Ok(effect)
    }
}
