//! Files being written under a temporary name, listed so that a forced exit, which runs no destructors, can remove them.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::NamedTempFile;

static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removed when dropped, unless its file has been persisted.
pub struct Draft {
    pub file: NamedTempFile,
    /// Last, so that the file is listed for as long as it is there.
    _listed: Listed,
}

struct Listed(PathBuf);

impl Drop for Listed {
    fn drop(&mut self) {
        drafts().retain(|path| *path != self.0);
    }
}

impl Draft {
    /// Opened like any other file, because a temporary one would be readable by its owner alone.
    pub fn new(folder: &Path) -> io::Result<Self> {
        let mut drafts = drafts();
        let file = tempfile::Builder::new().prefix(".lutin-").make_in(folder, |path| File::create_new(path))?;
        drafts.push(file.path().to_owned());
        Ok(Self { _listed: Listed(file.path().to_owned()), file })
    }
}

/// For just before an exit: it keeps the lock, so that no draft can be begun after it.
pub fn discard_all() {
    let drafts = drafts();
    for draft in drafts.iter() {
        let _ = fs::remove_file(draft);
    }
    std::mem::forget(drafts);
}
