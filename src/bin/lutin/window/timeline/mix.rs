//! Which emitters are soloed and muted. That is no part of the effect, so it is neither saved nor undone.

use std::collections::BTreeSet;

use anyhow::Result;

use crate::show::Show;

/// Each set holds the names of emitters.
#[derive(Default)]
pub struct Mix {
    pub soloed: BTreeSet<String>,
    pub muted: BTreeSet<String>,
    /// What the world was last told to hide.
    hidden: BTreeSet<String>,
}

impl Mix {
    /// While any emitter is soloed, only those that are can be seen, muted or not.
    pub fn hides(&self, name: &str) -> bool {
        if self.soloed.is_empty() { self.muted.contains(name) } else { !self.soloed.contains(name) }
    }

    pub fn hidden_count(&self) -> usize {
        self.hidden.len()
    }

    /// Forgets the emitters that are not among `names`, and tells the world which of those to hide.
    pub fn apply(&mut self, show: &mut Show, names: &[&str]) -> Result<()> {
        for set in [&mut self.soloed, &mut self.muted] {
            set.retain(|name| names.contains(&name.as_str()));
        }
        let hidden: Vec<_> = names.iter().copied().filter(|name| self.hides(name)).collect();
        let wanted = hidden.iter().copied().map(String::from).collect();
        if self.hidden != wanted {
            show.world.set_hidden(show.handle, &hidden)?;
            self.hidden = wanted;
        }
        Ok(())
    }
}
