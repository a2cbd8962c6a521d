//! A problem with one key of an effect. [`Source`](super::parse::source::Source) adds the file and the line.

use std::fmt::Display;

pub const UNKNOWN_KEY: &str = "unknown key";

#[derive(Debug)]
pub struct Diagnostic {
    /// The dotted key, such as `emitter.0.lifetime`.
    pub key: String,
    /// The problem, a semicolon and the remedy.
    pub message: String,
    /// For a mistake within the key's text, the byte of that text where it starts.
    pub offset: Option<usize>,
}

impl Diagnostic {
    pub fn new(key: impl Display, message: impl Display) -> Self {
        Self { key: key.to_string(), message: message.to_string(), offset: None }
    }
}

/// The dotted key of `name` within `parent`.
pub fn child(parent: &str, name: impl Display) -> String {
    if parent.is_empty() { name.to_string() } else { format!("{parent}.{name}") }
}

/// A dotted key, then each key that contains it, down to the empty key of the whole file.
pub fn ancestors(key: &str) -> impl Iterator<Item = &str> {
    std::iter::once(key).chain(key.rmatch_indices('.').map(|(dot, _)| &key[..dot])).chain([""])
}

/// The remedy for an unknown word: the choice that it resembles, or else all of them.
pub fn suggest<'a>(word: &str, choices: impl IntoIterator<Item = &'a str>) -> String {
    let word: String = word.to_lowercase().chars().take(64).collect();
    let choices: Vec<_> = choices.into_iter().collect();
    let scored = choices.iter().map(|choice| (strsim::jaro_winkler(&word, &choice.to_lowercase()), choice));
    match scored.max_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((likeness, choice)) if likeness > 0.8 => format!("did you mean `{choice}`?"),
        Some(_) => format!("use one of `{}`", choices.join("`, `")),
        None => "remove it".into(),
    }
}
