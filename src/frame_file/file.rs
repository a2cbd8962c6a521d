//! The type that programs see.

use std::{fmt, path::Path};

use super::{checking, code, description::Frame, parse, planning, toml};
use crate::{
    effect::file,
    error::{Error, Result},
    vulkan::{barriers::Plan, proof::Review},
};

/// A frame's commands, what each uses, and any barriers between them. `docs/frame-files.md` has the format.
///
/// ```
/// use lutin::sync::{FrameFile, Grade};
///
/// let file = FrameFile::parse("two.toml", r#"
///     format = 1
///     [[command]]
///     name = "fill"
///     uses = [{ resource = "data", stage = "CLEAR", access = "TRANSFER_WRITE" }]
///     [[command]]
///     name = "sum"
///     uses = [{ resource = "data", stage = "COMPUTE_SHADER", access = "SHADER_STORAGE_READ" }]
/// "#)?;
/// assert_eq!(file.review().grade, Grade::Unsafe);
/// assert_eq!(file.plan().stages[1].barriers[0].source().stages, "CLEAR");
/// # Ok::<(), lutin::Error>(())
/// ```
pub struct FrameFile(Frame);

/// A form to print barriers in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// Rust, with the ash crate.
    Ash,
    /// C99, with Vulkan's own header.
    C,
    /// A frame file.
    Toml,
}

impl fmt::Debug for FrameFile {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("FrameFile").field("commands", &self.0.commands.len()).finish_non_exhaustive()
    }
}

impl FrameFile {
    /// Reads a file, in any of the encodings that an effect may have.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let name = path.as_ref().display().to_string();
        let text = file::read(path.as_ref(), parse::MOST_BYTES).and_then(|bytes| file::decode(&bytes));
        Self::parse(&name, &text.map_err(|problem| Error::input(format!("{name}: {problem}")))?)
    }

    /// An error starts with `name` and the line.
    pub fn parse(name: &str, text: &str) -> Result<Self> {
        parse::frame(text).map(Self).map_err(|(line, problem)| Error::input(format!("{name}:{line}: {problem}")))
    }

    /// The barriers that it needs, whatever it has. If it repeats, they are those of a frame that follows another.
    pub fn plan(&self) -> Plan {
        planning::plan(&self.0)
    }

    /// The same as text, with the reason for each.
    pub fn barriers_as(&self, language: Language) -> String {
        let planned = planning::with_planned_barriers(&self.0);
        match language {
            Language::Ash => code::ash(&planned).to_string(),
            Language::C => code::c(&planned).to_string(),
            Language::Toml => toml::file(&planned).to_string(),
        }
    }

    /// Judges its own barriers.
    pub fn review(&self) -> Review {
        checking::review(&self.0, &self.plan())
    }
}
