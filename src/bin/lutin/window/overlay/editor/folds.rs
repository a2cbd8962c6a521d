//! Which of the editor's tables and lists are open.

use std::collections::HashMap;
use std::fmt::Display;

use crate::window::editing::table::child;

#[derive(Default)]
pub struct Folds {
    /// What the user has opened or closed, by dotted key.
    chosen: HashMap<String, bool>,
    /// The key that has just been added, until it has been scrolled to.
    newest: Option<String>,
}

impl Folds {
    pub fn is_open(&self, key: &str, at_first: bool) -> bool {
        self.chosen.get(key).copied().unwrap_or(at_first)
    }

    pub fn set(&mut self, key: &str, is_open: bool) {
        self.chosen.insert(key.into(), is_open);
    }

    /// Opens something new, and what holds it.
    pub fn reveal(&mut self, parent: &str, name: impl Display) {
        let key = child(parent, name);
        self.set(parent, true);
        self.set(&key, true);
        self.newest = Some(key);
    }

    /// True once for each key that is revealed.
    pub fn take_newest(&mut self, key: &str) -> bool {
        self.newest.take_if(|newest| newest == key).is_some()
    }

    /// Follows the entries of a list to their new places. `None` is for an entry that has gone.
    pub fn renumber(&mut self, list: &str, new_index: impl Fn(usize) -> Option<usize>) {
        let moved = |(key, is_open): (String, bool)| {
            let Some(within) = key.strip_prefix(list).and_then(|rest| rest.strip_prefix('.')) else {
                return Some((key, is_open));
            };
            let (index, rest) = within.split_at(within.find('.').unwrap_or(within.len()));
            Some((format!("{list}.{}{rest}", new_index(index.parse().ok()?)?), is_open))
        };
        self.chosen = self.chosen.drain().filter_map(moved).collect();
    }
}
