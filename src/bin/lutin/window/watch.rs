//! Notices when an effect's files change.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use anyhow::Result;
use notify::{Config, Event, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};

use crate::output::folder;

/// A save is often several writes, so a change counts once the files have been left alone this long.
const QUIET: Duration = Duration::from_millis(80);

pub struct Watch {
    _watcher: RecommendedWatcher,
    events: Receiver<notify::Result<Event>>,
    files: BTreeSet<PathBuf>,
    touched: Option<Instant>,
    /// The text that this program last saved. Reloading it would undo any edit made since.
    saved: Option<String>,
}

impl Watch {
    /// Watches the files' folders, because many editors save by renaming a new file over the old one.
    pub fn new(files: &[PathBuf]) -> Result<Self> {
        let (sender, events) = mpsc::channel();
        let mut watcher = RecommendedWatcher::new(sender, Config::default().with_event_kinds(EventKindMask::CORE))?;
        let files = Self::resolve(files);
        for folder in files.iter().map(|file| folder(file)).collect::<BTreeSet<_>>() {
            watcher.watch(folder, RecursiveMode::NonRecursive)?;
        }
        Ok(Self { _watcher: watcher, events, files, touched: None, saved: None })
    }

    /// A link can be replaced and so can the file behind it, so both count.
    fn resolve(files: &[PathBuf]) -> BTreeSet<PathBuf> {
        let link = |file: &PathBuf| Some(folder(file).canonicalize().ok()?.join(file.file_name()?));
        files.iter().flat_map(|file| [link(file), file.canonicalize().ok()]).flatten().collect()
    }

    pub fn is_of(&self, files: &[PathBuf]) -> bool {
        self.files == Self::resolve(files)
    }

    pub fn ignore(&mut self, saved: &str) {
        self.saved = Some(saved.to_owned());
    }

    /// With `any`, other files in the same folders count too: a broken effect may be waiting for one to appear.
    pub fn changed(&mut self, any: bool) -> bool {
        for event in self.events.try_iter().flatten() {
            let ours = |path: &PathBuf| self.saved.is_some() && fs::read_to_string(path).ok() == self.saved;
            if any || event.need_rescan() || event.paths.iter().any(|path| self.files.contains(path) && !ours(path)) {
                (self.touched, self.saved) = (Some(Instant::now()), None);
            }
        }
        self.touched.take_if(|touched| touched.elapsed() > QUIET).is_some()
    }
}
