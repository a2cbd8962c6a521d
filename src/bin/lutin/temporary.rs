//! Files that are being written under a temporary name. A forced exit runs no destructors, so they are listed for it.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::NamedTempFile;

static TEMPORARY_FILES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn temporaries() -> MutexGuard<'static, Vec<PathBuf>> {
    TEMPORARY_FILES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removed when dropped, unless its file has been persisted.
pub struct TemporaryFile {
    pub file: NamedTempFile,
    /// Last, so that the file is listed for as long as it is there.
    _listed: Listed,
}

struct Listed(PathBuf);

impl Drop for Listed {
    fn drop(&mut self) {
        temporaries().retain(|path| *path != self.0);
    }
}

impl TemporaryFile {
    /// Opened like any other file, because a temporary one would be readable by its owner alone.
    pub fn new(folder: &Path) -> io::Result<Self> {
        let mut temporaries = temporaries();
        let file = tempfile::Builder::new().prefix(".lutin-").make_in(folder, |path| File::create_new(path))?;
        temporaries.push(file.path().to_owned());
        Ok(Self { _listed: Listed(file.path().to_owned()), file })
    }
}

/// Call this just before exiting. It never releases the lock, so no temporary file can be created after it.
pub fn discard_all() {
    let temporaries = temporaries();
    for temporary in temporaries.iter() {
        let _ = fs::remove_file(temporary);
    }
    std::mem::forget(temporaries);
}
