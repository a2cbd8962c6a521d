//! Opening, saving and reloading the viewer's scenes.

use std::path::PathBuf;

use anyhow::{Result, anyhow, bail, ensure};

use super::{Viewer, failure_text, run};
use crate::console;
use crate::output::Output;
use crate::scene::{Origin, Overrides, Scene};
use crate::window::editing::document::Document;

impl Viewer {
    /// Call this once the current scene has been read, and is running. Its file held `stored` just before it was read.
    pub(super) fn note_loaded(&mut self, stored: Option<Vec<u8>>) {
        self.documents[self.current].loaded(self.show.effect());
        self.recent_frames.mark_change();
        self.watch_files();
        if self.document().scene.stored() != stored {
            self.watch.touch();
        }
        self.documents[self.current].stored = stored;
    }

    /// From the one after the current one, going round.
    pub(super) fn other_scenes(&self) -> impl DoubleEndedIterator<Item = usize> + use<> {
        (self.current + 1..self.documents.len()).chain(0..self.current)
    }

    /// Opens the first of these scenes that loads, and shows the error of each that does not.
    pub(super) fn open_first_of(&mut self, indices: impl Iterator<Item = usize>) -> Result<()> {
        for index in indices {
            let outcome = self.open(index);
            self.survive(outcome)?;
            if self.current == index {
                break;
            }
        }
        Ok(())
    }

    pub(super) fn open(&mut self, index: usize) -> Result<()> {
        let stored = self.documents[index].scene.stored();
        run(&mut self.show, &mut self.camera, &self.documents[index].scene.load()?)?;
        self.switch_to(index, stored)
    }

    /// The file joins the scenes, unless it is among them. If it cannot run, nothing changes.
    pub(super) fn open_file(&mut self, path: PathBuf) -> Result<()> {
        let is_same = |document: &Document| match &document.scene.origin {
            Origin::File(known) => known.canonicalize().is_ok_and(|known| path.canonicalize().ok() == Some(known)),
            Origin::BuiltIn(_) => false,
        };
        if let Some(index) = self.documents.iter().position(is_same) {
            return self.open(index);
        }
        let is_toml = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"));
        let scene = Scene { origin: Origin::File(path), overrides: Overrides::none(self.show.settings().step_rate) };
        let stored = scene.stored();
        // The syntax error in a picture or a mesh would only confuse.
        let not_an_effect = |_| anyhow!("{} is not an effect; drop a .toml file", scene.label());
        let effect = if is_toml { scene.load() } else { scene.load().map_err(not_an_effect) }?;
        run(&mut self.show, &mut self.camera, &effect)?;
        self.say(format_args!("opened {}", scene.label()));
        self.documents.insert(self.current + 1, Document::new(scene));
        self.switch_to(self.current + 1, stored)
    }

    /// Makes a scene the current one, once its effect is running.
    fn switch_to(&mut self, index: usize, stored: Option<Vec<u8>>) -> Result<()> {
        let place = if index == self.current { "" } else { " there" };
        let unsaved = self.document().is_unsaved().then(|| self.document().scene.label());
        if index != self.current {
            self.timeline.note_other_scene();
        }
        (self.current, self.effect_error, self.camera) = (index, None, self.show.home_camera());
        self.note_loaded(stored);
        if let Some(label) = unsaved {
            self.say(format_args!("dropped the unsaved changes to {label}; Ctrl+Z{place} brings them back"));
        }
        self.sweep.samples.clear();
        self.show.world.set_fault_model(None);
        self.show.world.restart()?;
        self.timeline.note_restart(&self.show);
        Ok(())
    }

    pub(super) fn watch_files(&mut self) {
        let mut files = self.show.effect().files();
        // A built-in effect does not know the file that it has been saved to.
        if let Origin::File(path) = &self.document().scene.origin {
            files.push(path.clone());
        }
        self.watch.set_files(files);
    }

    pub fn reload_if_changed(&mut self) -> Result<()> {
        if !self.watch.changed(self.effect_error.is_some()) {
            return Ok(());
        }
        self.stop_sweep()?;
        let (scene, was_unsaved) = (self.document().scene.clone(), self.document().is_unsaved());
        let stored = scene.stored();
        let error = failure_text(scene.load().and_then(|effect| run(&mut self.show, &mut self.camera, &effect)))?;
        match &error {
            None => {
                self.note_loaded(stored);
                let remark = if was_unsaved { "; Ctrl+Z brings back the unsaved changes" } else { "" };
                self.say(format_args!("reloaded {}{remark}", scene.label()));
                if let Some(warning) = self.show.effect().warnings().first() {
                    self.warn(warning);
                }
            }
            Some(text) if error != self.effect_error => {
                console::note(format_args!("error: {}", console::one_line(text)))
            }
            Some(_) => {}
        }
        self.effect_error = error;
        let outcome = self.timeline.follow_effect(&mut self.show);
        self.survive(outcome)
    }

    /// The first attempt after unsaved work in the editor only gets a warning.
    pub fn may_quit(&mut self) -> bool {
        if !self.documents[self.current].take_reminder() {
            return true;
        }
        let label = self.document().scene.label();
        self.notify(format_args!("{label} has unsaved edits; Ctrl+S saves them, or quit again to drop them"), true);
        false
    }

    /// A built-in effect is saved as a new file in the working directory, which then joins the scenes.
    pub(super) fn save(&mut self) -> Result<()> {
        let stored = self.document().scene.stored();
        let is_mended = self.effect_error.is_none() || stored.is_none();
        ensure!(is_mended, "saving would overwrite your unfinished edit; mend the file first");
        self.document().check_has_no_draft()?;
        if stored.is_some() && stored != self.document().stored {
            self.documents[self.current].stored = stored;
            let label = self.document().scene.label();
            bail!("{label} has changed on disk; Ctrl+S again replaces it, and Revert opens it");
        }
        let output = match &self.document().scene.origin {
            Origin::File(path) => Output::check(path)?,
            Origin::BuiltIn(name) => Output::unused(name, "toml")?,
        };
        output.write_text(self.show.effect().source())?;
        // The command line's overrides are now part of the file.
        let overrides = Overrides::none(self.show.settings().step_rate);
        let saved = Scene { origin: Origin::File(output.path().to_owned()), overrides };
        let before = std::mem::replace(&mut self.documents[self.current].scene, saved);
        if matches!(before.origin, Origin::BuiltIn(_)) {
            self.documents.insert(self.current + 1, Document::new(before));
        }
        self.documents[self.current].mark_saved();
        self.documents[self.current].stored = Some(self.show.effect().source().into());
        self.effect_error = None;
        self.watch_files();
        // Reloading what has just been saved would undo any edit made since.
        self.watch.accept(output.path());
        self.say(format_args!("saved {}", output.path().display()));
        Ok(())
    }
}
