//! Files that appear whole or not at all: each is written under a temporary name in its folder, then renamed.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use lutin::Effect;

use super::writers::{Pipe, write_buffered};
use crate::{console, failure::bad_input, interrupt, temporary::TemporaryFile};

const EFFECTS_FILES: &str = "one of the effect's own files";

/// A destination that has been checked and can be written.
pub struct Output {
    /// As the user gave it.
    path: PathBuf,
    target: Target,
    /// Whether the command has other outputs. They must still be written if a reader closes this one early.
    has_others: bool,
}

#[derive(PartialEq)]
enum Target {
    Stdout,
    /// A device, a pipe or an open descriptor, which a rename would replace or miss.
    Stream,
    /// An ordinary file, with links followed.
    Replace(PathBuf),
    /// A file that must not exist yet.
    Create(PathBuf),
}

impl Output {
    /// Finds out now, before any long work, whether `path` can be written.
    pub fn check(path: &Path) -> Result<Self> {
        let target = Target::of(path).map_err(|error| bad_input(format!("{}: {error}", failure_text(path, &error))))?;
        Ok(Self { path: path.to_owned(), target, has_others: false })
    }

    /// Like [`Self::check`], for a result that must not replace any of the files that `effect` is made from.
    pub fn check_sparing(path: &Path, effect: &Effect) -> Result<Self> {
        Self::check_beside(path, &effect.files(), EFFECTS_FILES)
    }

    /// `inputs` must not be replaced, and `what` says what one of them is.
    fn check_beside(path: &Path, inputs: &[PathBuf], what: &str) -> Result<Self> {
        let output = Self::check(path)?;
        let mut inputs = inputs.iter().filter_map(|file| file.canonicalize().ok());
        let own = output.path.canonicalize().ok();
        ensure!(
            output.is_stdout() || inputs.all(|input| Some(input) != own),
            bad_input(format!("{} is {what}; choose another name", path.display()))
        );
        Ok(output)
    }

    /// Checks a command's optional outputs in that way, and that no two are the same file.
    pub fn check_all<const N: usize>(paths: [Option<&Path>; N], effect: &Effect) -> Result<[Option<Self>; N]> {
        Self::check_all_beside(paths, &effect.files(), EFFECTS_FILES)
    }

    /// The same for a command with other `inputs`. `what` says what one of them is.
    pub fn check_all_beside<const N: usize>(
        paths: [Option<&Path>; N],
        inputs: &[PathBuf],
        what: &str,
    ) -> Result<[Option<Self>; N]> {
        let mut outputs: [Option<Self>; N] = [const { None }; N];
        for (index, path) in paths.into_iter().enumerate() {
            let Some(output) = path.map(|path| Self::check_beside(path, inputs, what)).transpose()? else { continue };
            let shared = outputs.iter().flatten().any(|other| other.target == output.target);
            ensure!(
                !shared || output.target == Target::Stream,
                bad_input(format!("two outputs would go to {}; give each its own name", output.path.display()))
            );
            outputs[index] = Some(Self { has_others: paths.iter().flatten().count() > 1, ..output });
        }
        Ok(outputs)
    }

    /// Like [`Self::check`], for a file that must never replace another.
    pub fn check_new(path: &Path) -> Result<Self> {
        let output = Self::check(path)?;
        let Target::Replace(file) = output.target else { return Ok(output) };
        ensure!(!file.exists(), bad_input(format!("{} already exists; choose another name", path.display())));
        Ok(Self { target: Target::Create(file), ..output })
    }

    /// The first of `stem.extension`, `stem-2.extension` and so on that is free in the working directory.
    pub fn unused(stem: &str, extension: &str) -> Result<Self> {
        let mut path = PathBuf::from(format!("{stem}.{extension}"));
        let mut number = 1;
        while path.symlink_metadata().is_ok() {
            number += 1;
            path = format!("{stem}-{number}.{extension}").into();
        }
        Self::check_new(&path)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn is_stdout(&self) -> bool {
        self.target == Target::Stdout
    }

    pub fn write_text(&self, text: &str) -> Result<()> {
        self.write(|out| Ok(out.write_all(text.as_bytes())?))
    }

    pub fn write_json(&self, value: &impl serde::Serialize) -> Result<()> {
        self.write_text(&(serde_json::to_string_pretty(value)? + "\n"))
    }

    /// Makes the file from what `fill` writes. If that fails, an ordinary file is left as it was.
    pub fn write(&self, fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
        let may_close = self.has_others;
        let outcome = match &self.target {
            Target::Stdout => write_buffered(Pipe { inner: io::stdout().lock(), may_close }, fill),
            Target::Stream => {
                let opened = File::options().append(true).open(&self.path);
                opened.map_err(Into::into).and_then(|inner| write_buffered(Pipe { inner, may_close }, fill))
            }
            Target::Replace(file) => publish(file, true, fill),
            Target::Create(file) => publish(file, false, fill),
        };
        outcome.map_err(|error| match error.downcast_ref().map(|cause| failure_text(&self.path, cause)) {
            Some(failure_text) => error.context(failure_text),
            None => error,
        })
    }
}

impl Target {
    fn of(path: &Path) -> io::Result<Self> {
        let is_stdout = |path: &Path| ["-", "/dev/stdout", "/dev/fd/1"].iter().any(|name| path == Path::new(name));
        let existing = match fs::metadata(path) {
            _ if is_stdout(path) => return Ok(Self::Stdout),
            Ok(metadata) if metadata.is_dir() => return Err(ErrorKind::IsADirectory.into()),
            Ok(metadata) if !metadata.is_file() => return Ok(Self::Stream),
            Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
            found => found.is_ok(),
        };
        // `canonicalize` cannot follow a link whose file is yet to be made. The lookup above has ruled out a cycle.
        let mut file = path.to_owned();
        loop {
            if file.starts_with("/dev/fd") || file.starts_with("/proc/self/fd") {
                return if existing { Ok(Self::Stream) } else { Err(ErrorKind::NotFound.into()) };
            }
            let Ok(link) = fs::read_link(&file) else { break };
            file = folder(&file).join(link);
        }
        let name =
            file.file_name().filter(|name| file.as_os_str().as_encoded_bytes().ends_with(name.as_encoded_bytes()));
        let file = folder(&file).canonicalize()?.join(name.ok_or(ErrorKind::IsADirectory)?);
        if existing {
            // A rename would get round a read-only file's protection.
            File::options().append(true).open(&file)?;
        }
        TemporaryFile::new(folder(&file)).map_err(|error| io::Error::from(error.kind()))?;
        Ok(Self::Replace(file))
    }
}

/// Prints a result, unless one of the command's `outputs` goes to stdout and would be mixed up with it.
pub fn print_beside(text: impl std::fmt::Display, outputs: &[Option<Output>]) -> Result<()> {
    if outputs.iter().flatten().any(Output::is_stdout) { Ok(()) } else { console::print(text) }
}

/// The folder that holds `file`.
pub fn folder(file: &Path) -> &Path {
    file.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn publish(file: &Path, replace: bool, fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let temporary = TemporaryFile::new(folder(file))?;
    let open = temporary.file.as_file();
    if let Ok(old) = fs::metadata(file) {
        open.set_permissions(old.permissions())?;
    }
    write_buffered(open, fill)?;
    // Some file systems report a full disk only here.
    open.sync_all()?;
    interrupt::check()?;
    let persisted = if replace { temporary.file.persist(file) } else { temporary.file.persist_noclobber(file) };
    Ok(persisted.map(drop).map_err(|failed| failed.error)?)
}

fn failure_text(path: &Path, error: &io::Error) -> String {
    let remedy = match error.kind() {
        ErrorKind::NotFound => "create its folder first",
        ErrorKind::IsADirectory => "name a file, not a folder",
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => "free some space, or choose another disk",
        _ => "choose another place",
    };
    format!("cannot write {} ({remedy})", path.display())
}
