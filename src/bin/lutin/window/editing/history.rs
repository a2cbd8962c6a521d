//! The texts that an effect has had, for undo and redo.

use std::collections::VecDeque;
use std::mem;

const MOST_STEPS: usize = 500;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Direction {
    Undo,
    Redo,
}

#[derive(Default)]
pub struct History {
    past: VecDeque<String>,
    /// Empty until the first text is recorded.
    present: String,
    future: Vec<String>,
    /// Whether further changes join the latest step, as those of one drag do.
    is_step_open: bool,
}

impl History {
    pub fn present(&self) -> &str {
        &self.present
    }

    pub fn record(&mut self, text: &str) {
        if text == self.present {
            return;
        }
        let before = mem::replace(&mut self.present, text.into());
        if !self.is_step_open && !before.is_empty() {
            self.past.push_back(before);
            self.is_step_open = true;
        }
        self.past.drain(..self.past.len().saturating_sub(MOST_STEPS));
        self.future.clear();
    }

    /// The next change starts a step of its own. A step that ends where it began is forgotten.
    pub fn end_step(&mut self) {
        if mem::take(&mut self.is_step_open) && self.past.back() == Some(&self.present) {
            self.past.pop_back();
        }
    }

    /// The text that [`go`](Self::go) would lead to.
    pub fn next(&self, direction: Direction) -> Option<&str> {
        if direction == Direction::Undo { self.past.back() } else { self.future.last() }.map(String::as_str)
    }

    pub fn go(&mut self, direction: Direction) {
        self.is_step_open = false;
        if direction == Direction::Undo {
            self.future.extend(self.past.pop_back().map(|text| mem::replace(&mut self.present, text)));
        } else {
            self.past.extend(self.future.pop().map(|text| mem::replace(&mut self.present, text)));
        }
    }
}
