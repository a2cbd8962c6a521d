//! `lutin barriers` and `lutin exercise`: the barriers of a frame of the user's own.

pub mod exercises;

use std::slice;

use anyhow::{Result, ensure};
use lutin::sync::{self, FrameFile, Grade};

use crate::args::{FrameBarriers, Language};
use crate::console;
use crate::output::{self, Output};
use crate::sync::{diagram::Diagram, review};

pub fn run(args: &FrameBarriers) -> Result<()> {
    let file = FrameFile::load(&args.file)?;
    let paths = [args.json.as_deref(), args.svg.as_deref()];
    let outputs = Output::check_all_beside(paths, slice::from_ref(&args.file), "the frame file")?;
    let ([json, svg], name) = (&outputs, args.file.file_stem().unwrap_or_default().to_string_lossy());
    svg.iter().try_for_each(|svg| svg.write_text(&Diagram::new(&name, &file.plan()).to_string()))?;
    if !args.check {
        let language = match args.language {
            Language::Ash => sync::Language::Ash,
            Language::C => sync::Language::C,
            Language::Toml => sync::Language::Toml,
        };
        return output::print_beside(file.barriers_as(language), &outputs);
    }

    let (found, path) = (file.review(), console::one_line(&args.file.to_string_lossy()));
    json.iter().try_for_each(|json| json.write_json(&review::document(&found)))?;
    let printed = output::print_beside(review::text(&found, &path), &outputs);
    ensure!(found.grade != Grade::Unsafe, "the barriers of {path} are unsafe");
    printed
}
