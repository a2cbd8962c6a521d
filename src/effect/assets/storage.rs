//! Where an effect and the files that it names are read from: the disk, or a program's own archive.

use std::io;
use std::panic::AssertUnwindSafe;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::file;

type Read = dyn Fn(&str) -> io::Result<Vec<u8>> + Send + Sync;

#[derive(Clone)]
pub enum Storage {
    Disk,
    /// The function is only ever called, so a panic in it leaves nothing of an effect half changed.
    Archive(Arc<AssertUnwindSafe<Box<Read>>>),
}

impl Storage {
    pub fn archive(read: impl Fn(&str) -> io::Result<Vec<u8>> + Send + Sync + 'static) -> Self {
        Self::Archive(Arc::new(AssertUnwindSafe(Box::new(read))))
    }

    /// The path that `written` names, as seen from `folder`.
    pub fn locate(&self, folder: &Path, written: &str) -> PathBuf {
        match self {
            Self::Disk => file::locate(folder, written),
            Self::Archive(_) => name_in_archive(&folder.to_string_lossy(), written).into(),
        }
    }

    /// Reads a file of at most `limit` bytes.
    pub fn read(&self, path: &Path, limit: u64) -> Result<Vec<u8>, String> {
        let Self::Archive(read) = self else { return file::read(path, limit) };
        match read(&path.to_string_lossy()) {
            Ok(bytes) if bytes.len() as u64 > limit => Err(file::too_large(limit)),
            Ok(bytes) => Ok(bytes),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Err(file::NOT_FOUND.into()),
            Err(error) => Err(format!("cannot be read ({error})")),
        }
    }
}

/// Joins the two with forward slashes, and works out each `.` and `..`, since an archive has no folders to follow.
fn name_in_archive(folder: &str, written: &str) -> String {
    let whole = if folder.is_empty() || written.starts_with(['/', '\\']) {
        written.to_owned()
    } else {
        format!("{folder}/{written}")
    };
    let mut parts = Vec::new();
    for part in whole.split(['/', '\\']) {
        match part {
            "" | "." => {}
            ".." if parts.last().is_some_and(|last| *last != "..") => drop(parts.pop()),
            part => parts.push(part),
        }
    }
    let root = if whole.starts_with(['/', '\\']) { "/" } else { "" };
    root.to_owned() + &parts.join("/")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_file_of_an_archive_has_one_name() {
        for (folder, written, expected) in [
            ("", "a.png", "a.png"),
            ("effects/fire", r"..\textures\.\a.png", "effects/textures/a.png"),
            ("effects", "../../../a.png", "../../a.png"),
            ("/effects", "b//a.png", "/effects/b/a.png"),
            ("effects", "/a.png", "/a.png"),
        ] {
            assert_eq!(name_in_archive(folder, written), expected);
        }
    }
}
