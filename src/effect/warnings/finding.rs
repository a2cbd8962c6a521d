//! What the checks of one emitter share.

use crate::effect::{diagnostic::child, parse::source::Source};

/// A key within an emitter, and what to say of it.
pub type Finding = (&'static str, String);

pub fn those_that_hold<const N: usize>(cases: [(bool, &'static str, &str); N]) -> Vec<Finding> {
    cases.into_iter().filter(|&(holds, ..)| holds).map(|(_, key, message)| (key, message.into())).collect()
}

/// Tells the keys of an emitter that its file has from those that are left at their defaults.
#[derive(Clone, Copy)]
pub struct Written<'a> {
    pub source: &'a Source,
    pub emitter_key: &'a str,
}

impl Written<'_> {
    pub fn has(self, name: &str) -> bool {
        self.source.position(&child(self.emitter_key, name)).is_some()
    }

    /// A finding for each of the `keys` that is written, in each case that holds.
    pub fn idle<const N: usize>(self, cases: [(bool, &[&'static str], &str); N]) -> Vec<Finding> {
        let holding = cases.into_iter().filter(|&(holds, ..)| holds);
        let found = holding.flat_map(|(_, keys, message)| keys.iter().map(move |&key| (key, message.to_owned())));
        found.filter(|(key, _)| self.has(key)).collect()
    }
}
