//! Finding, reading and decoding files as people name and save them.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

pub const NOT_FOUND: &str = "no such file; check the path";

/// Follows a path from `folder` as Windows would: with either slash, and in any letter case where only one name fits.
pub fn locate(folder: &Path, written: &str) -> PathBuf {
    let mut path = folder.to_owned();
    for part in Path::new(&written.replace('\\', "/")) {
        let exact = path.join(part);
        path = if exact.exists() { exact } else { only_match(&path, &part.to_string_lossy()).unwrap_or(exact) };
    }
    path
}

fn only_match(folder: &Path, name: &str) -> Option<PathBuf> {
    let name = name.to_lowercase();
    let names = fs::read_dir(Path::new(".").join(folder)).ok()?.flatten().map(|entry| entry.file_name());
    let mut matches = names.filter(|other| other.to_string_lossy().to_lowercase() == name);
    matches.next().filter(|_| matches.next().is_none()).map(|name| folder.join(name))
}

pub fn too_large(limit: u64) -> String {
    format!("larger than the limit of {} MiB; use a smaller file", limit >> 20)
}

/// Reads a regular file of at most `limit` bytes.
pub fn read(path: &Path, limit: u64) -> Result<Vec<u8>, String> {
    let explain = |error: io::Error| match error.kind() {
        io::ErrorKind::NotFound => NOT_FOUND.into(),
        kind => format!("cannot be read ({kind}); check the path and its permissions"),
    };
    // Asked before opening, because opening a pipe waits for its writer.
    let metadata = fs::metadata(path).map_err(explain)?;
    if !metadata.is_file() {
        return Err("not a regular file; name a file, not a folder, pipe or device".into());
    }
    if metadata.len() > limit {
        return Err(too_large(limit));
    }
    let mut bytes = Vec::new();
    File::open(path).and_then(|file| file.take(limit).read_to_end(&mut bytes)).map_err(explain)?;
    Ok(bytes)
}

/// Decodes UTF-16 or UTF-8, with or without a byte-order mark. Bytes that are not UTF-8 are taken as Windows-1252,
/// which also reads a file that has been edited in both.
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    let text: String = match bytes {
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => UTF_16LE.decode(bytes).0.into(),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => UTF_16BE.decode(bytes).0.into(),
        _ => {
            let chunks = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes).utf8_chunks();
            let legacy = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
            chunks.flat_map(|chunk| [chunk.valid().into(), legacy(chunk.invalid())]).collect()
        }
    };
    if text.contains('\0') {
        return Err("not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8".into());
    }
    Ok(text)
}
