//! Notices when an effect's files change.
//!
//! It looks them up by name several times a second. Unlike a subscription to the system's events, that goes on working
//! when a file, a link or a folder is replaced, and on a network drive.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};
use std::{env, fs};

use crate::output::folder;

/// A save is often several writes, so a change counts once two looks this far apart have found the same.
const INTERVAL: Duration = Duration::from_millis(80);
/// The most other files that are looked at in each folder.
const MOST_NEIGHBOURS: usize = 2000;

/// When a file was last written, and its length. `None` for one that is missing.
type Stamp = Option<(SystemTime, u64)>;

fn stamp_of(file: &Path) -> Stamp {
    let metadata = fs::metadata(file).ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

pub struct Watch {
    files: BTreeMap<PathBuf, Stamp>,
    /// The other files in their folders, while those count.
    neighbours: Option<BTreeMap<PathBuf, Stamp>>,
    /// The working directory, by its full path.
    home: Option<PathBuf>,
    last_look: Instant,
    is_touched: bool,
}

impl Watch {
    pub fn new() -> Self {
        let home = env::current_dir().ok();
        Self { files: BTreeMap::new(), neighbours: None, home, last_look: Instant::now(), is_touched: false }
    }

    /// A file that was being watched already keeps its stamp, so no change in the meantime is lost.
    pub fn set_files(&mut self, files: Vec<PathBuf>) {
        let stamp = |file: &PathBuf| self.files.get(file).copied().unwrap_or_else(|| stamp_of(file));
        self.files = files.into_iter().map(|file| (file.clone(), stamp(&file))).collect();
    }

    /// Takes `file` as it is now for unchanged.
    pub fn accept(&mut self, file: &Path) {
        self.files.insert(file.to_owned(), stamp_of(file));
    }

    /// Counts a change that was found in another way.
    pub fn touch(&mut self) {
        self.is_touched = true;
    }

    /// With `any`, other files in the same folders count too: a broken effect may be waiting for one to appear.
    pub fn changed(&mut self, any: bool) -> bool {
        if self.last_look.elapsed() < INTERVAL {
            return false;
        }
        self.return_home();
        let mut differs = false;
        for (file, stamp) in &mut self.files {
            differs |= std::mem::replace(stamp, stamp_of(file)) != *stamp;
        }
        // The first look at the neighbours counts as a change, since one may have come just before it.
        let neighbours = any.then(|| self.look_at_neighbours());
        differs |= any && neighbours != self.neighbours;
        (self.neighbours, self.last_look) = (neighbours, Instant::now());
        std::mem::replace(&mut self.is_touched, differs) && !differs
    }

    fn look_at_neighbours(&self) -> BTreeMap<PathBuf, Stamp> {
        let folders = std::collections::BTreeSet::from_iter(self.files.keys().map(|file| folder(file)));
        let entries = folders.into_iter().flat_map(fs::read_dir).flat_map(|it| it.flatten().take(MOST_NEIGHBOURS));
        entries.map(|entry| (entry.path(), stamp_of(&entry.path()))).collect()
    }

    /// A process stays in its working directory even when that is deleted, and would never see its replacement.
    fn return_home(&self) {
        if let Some(home) = self.home.as_ref().filter(|&home| env::current_dir().ok().as_ref() != Some(home)) {
            // This fails until the folder is back.
            let _ = env::set_current_dir(home);
        }
    }
}
