//! What kind of file `--out` and the other flags ask for.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::{encode, linear::Encoding};
use crate::{
    args::{Alpha, Render},
    failure::bad_input,
};

pub enum Format {
    /// Animated when there are several frames. With no kind of alpha, it is for a viewer and not for an engine.
    Png(Option<Alpha>),
    Gif,
    /// A file for each frame, which without an encoding is an ordinary PNG.
    Sequence(Numbered, Option<Encoding>),
    /// All frames in one picture, with so many columns and rows.
    Grid([u32; 2], Encoding),
}

/// A file name with a place for the frame's number.
pub struct Numbered {
    folder: PathBuf,
    before: String,
    digits: usize,
    after: String,
}

pub fn extension(path: &Path) -> Option<String> {
    path.extension().map(|extension| extension.to_string_lossy().to_lowercase())
}

impl Format {
    pub fn of(path: &Path, args: &Render) -> Result<Self> {
        let (numbered, extension) = (Numbered::parse(path), extension(path));
        let encoding = match extension.as_deref() {
            Some("exr") => Some(Encoding::Exr(args.alpha.unwrap_or(Alpha::Premultiplied))),
            _ => args.alpha.or(args.sheet.map(|_| Alpha::Straight)).map(Encoding::Png),
        };
        let refuse = |problem: &str| Err(bad_input(problem));
        match (extension.as_deref().unwrap_or("png"), numbered, args.sheet.zip(encoding)) {
            (_, Some(_), _) if args.duration.is_none() => {
                refuse("a numbered name is for an animation; add --duration, or take out the %d")
            }
            (_, Some(_), Some(_)) => refuse("a sheet is one picture; take out the %d, or --sheet"),
            ("gif", Some(_), _) => refuse("a numbered sequence is of PNGs or EXRs; end --out with .png"),
            ("gif", ..) if encoding.is_some() => refuse("a GIF has one bit of alpha; end --out with .png or .exr"),
            ("gif", ..) if args.fps > encode::GIF_MAX_FPS => {
                refuse("viewers slow down a GIF of over 50 frames a second; lower --fps, or write a .png")
            }
            ("gif", ..) => Ok(Self::Gif),
            ("png" | "apng" | "exr", _, Some((grid, encoding))) => Ok(Self::Grid(grid, encoding)),
            ("png" | "apng" | "exr", Some(names), _) => Ok(Self::Sequence(names, encoding)),
            ("png" | "apng", ..) => Ok(Self::Png(args.alpha)),
            ("exr", ..) => match encoding.filter(|_| args.duration.is_none()) {
                Some(encoding) => Ok(Self::Grid([1, 1], encoding)),
                None => refuse("an EXR holds one picture; add --sheet, or number the name as in a-%04d.exr"),
            },
            (other, ..) => {
                bail!(bad_input(format!("cannot write a .{other} picture; end --out with .png or .gif, or with .exr")))
            }
        }
    }

    pub fn is_exr(&self) -> bool {
        matches!(self, Self::Sequence(_, Some(Encoding::Exr(_))) | Self::Grid(_, Encoding::Exr(_)))
    }
}

impl Numbered {
    /// Finds `%d` or `%04d` in the file's name, but not in a word, as in `100%done` or `my%20dog`.
    fn parse(path: &Path) -> Option<Self> {
        let (before, rest) = path.file_name()?.to_str()?.rsplit_once('%')?;
        let (digits, after) = rest.split_once('d')?;
        if after.starts_with(char::is_alphabetic) && !digits.starts_with('0') {
            return None;
        }
        let digits = if digits.is_empty() { 0 } else { digits.parse::<u8>().ok()?.into() };
        Some(Self { folder: path.parent()?.to_owned(), before: before.into(), digits, after: after.into() })
    }

    pub fn path(&self, frame: usize) -> PathBuf {
        let Self { folder, before, digits, after } = self;
        folder.join(format!("{before}{frame:0digits$}{after}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_s_place_is_told_from_a_percent_sign() {
        let seventh = |name: &str| Numbered::parse(name.as_ref()).map(|names| names.path(7));
        assert_eq!(["a%d.png", "a%03dms.png"].map(seventh), ["a7.png", "a007ms.png"].map(|name| Some(name.into())));
        assert_eq!(["100%done.png", "my%20dog.png", "5%.png", "%d/a.png"].map(seventh), [const { None }; 4]);
    }
}
