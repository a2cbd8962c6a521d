//! A scene, and the state of the changes to it.
//!
//! A method that changes the effect takes `run`, which makes an effect the running one or says why it cannot. Only what
//! has run is recorded.

use anyhow::{Context, Result, ensure};
use lutin::{Effect, Value};

pub use super::history::Direction;
use super::history::History;
use crate::scene::Scene;

pub struct Document {
    pub scene: Scene,
    history: History,
    /// The text when it was last loaded or saved.
    saved: String,
    /// The bytes of its file at that time. Saving may replace those without asking.
    pub stored: Option<Vec<u8>>,
    draft: Option<Draft>,
    /// Whether the editor has changed it since it was loaded or saved, or since the user was last told so.
    needs_reminder: bool,
}

/// Values that make no valid effect. The editor goes on showing them, so that the next edit can mend them.
pub struct Draft {
    pub written: Value,
    pub problem: String,
}

impl Document {
    pub fn new(scene: Scene) -> Self {
        Self {
            scene,
            history: History::default(),
            saved: String::new(),
            stored: None,
            draft: None,
            needs_reminder: false,
        }
    }

    pub fn draft(&self) -> Option<&Draft> {
        self.draft.as_ref()
    }

    pub fn is_unsaved(&self) -> bool {
        self.history.present() != self.saved
    }

    /// True once for each run of unsaved work in the editor. What the keys change is play, and does not count.
    pub fn take_reminder(&mut self) -> bool {
        std::mem::take(&mut self.needs_reminder) && (self.is_unsaved() || self.draft.is_some())
    }

    pub fn can_go(&self, direction: Direction) -> bool {
        if self.draft.is_some() { direction == Direction::Undo } else { self.history.next(direction).is_some() }
    }

    /// Notes an effect that has just been read. That is a step too, so undo brings back any changes that it replaces.
    pub fn loaded(&mut self, effect: &Effect) {
        self.history.end_step();
        self.history.record(effect.source());
        self.mark_saved();
    }

    pub fn mark_saved(&mut self) {
        self.history.end_step();
        (self.saved, self.draft, self.needs_reminder) = (self.history.present().into(), None, false);
    }

    pub fn end_step(&mut self) {
        self.history.end_step();
    }

    /// Anything but the editor would lose the draft, or leave it out.
    pub fn check_has_no_draft(&self) -> Result<()> {
        ensure!(self.draft.is_none(), "the last edit is not valid yet; mend it or undo it first");
        Ok(())
    }

    pub fn edit(&mut self, edited: &Effect, run: impl FnOnce(&Effect) -> Result<()>) -> Result<()> {
        self.check_has_no_draft()?;
        run(edited)?;
        self.history.record(edited.source());
        Ok(())
    }

    /// Gives the effect these values. If that fails, they become the draft.
    pub fn rewrite(
        &mut self,
        mut effect: Effect,
        written: Value,
        run: impl FnOnce(&Effect) -> Result<()>,
    ) -> Result<()> {
        (self.draft, self.needs_reminder) = (None, true);
        let outcome = effect.set_written(&written).map_err(Into::into).and_then(|()| self.edit(&effect, run));
        outcome.inspect_err(|error| self.draft = Some(Draft { written, problem: format!("{error:#}") }))
    }

    /// Undoes or redoes a step. A draft is the first thing to be undone.
    pub fn go(
        &mut self,
        direction: Direction,
        mut effect: Effect,
        run: impl FnOnce(&Effect) -> Result<()>,
    ) -> Result<()> {
        if direction == Direction::Undo && self.draft.take().is_some() {
            return Ok(());
        }
        self.check_has_no_draft()?;
        self.history.end_step();
        let verb = if direction == Direction::Undo { "undo" } else { "redo" };
        effect.set_source(self.history.next(direction).with_context(|| format!("there is nothing to {verb}"))?)?;
        run(&effect)?;
        self.history.go(direction);
        Ok(())
    }
}
