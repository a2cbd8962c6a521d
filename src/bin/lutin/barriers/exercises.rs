//! The exercises: frame files with something to mend.

use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::output::{self, Output};
use crate::{console, failure::bad_input, table::Table};

macro_rules! exercises {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("../../../../assets/exercises/", $name, ".toml")))),*] };
}

/// Each name and file, the easiest first. A file's first line is a comment that says what it is about.
const EXERCISES: &[(&str, &str)] = exercises![
    "two-dispatches",
    "vertex-buffer",
    "indirect",
    "two-readers",
    "catch-all",
    "overwrite",
    "chain",
    "layout",
    "read-back",
    "frames",
    "swapchain",
    "two-queues",
    "hand-back"
];

pub fn list() -> Result<()> {
    let mut table = Table::new([">#", "exercise", "about"]);
    for (number, (name, text)) in (1..).zip(EXERCISES) {
        let about = text.lines().next().unwrap_or_default().trim_start_matches("# ");
        table.push([format!("{number}"), name.to_string(), about.into()]);
    }
    console::print(format_args!("{table}\nStart with `lutin exercise 1`."))
}

/// `wanted` is a name or a number.
pub fn write(wanted: &str, file: Option<&Path>) -> Result<()> {
    let is_wanted = |(number, (name, _)): &(usize, &(&str, &str))| {
        wanted.eq_ignore_ascii_case(name) || wanted.parse() == Ok(*number)
    };
    let unknown = || bad_input(format!("there is no exercise `{wanted}`; `lutin exercise` lists them"));
    let (_, (name, text)) = (1..).zip(EXERCISES).find(is_wanted).ok_or_else(unknown)?;
    let output = Output::check_new(&file.map_or_else(|| PathBuf::from(format!("{name}.toml")), Path::to_owned))?;
    output.write_text(text)?;
    let path = output.path().display();
    let advice = format!(
        "wrote {path}; edit it until `lutin barriers {path} --check` says exact\n\
         Its last lines are a hint, and `lutin barriers {path} --as toml` prints a solution."
    );
    output::print_beside(advice, &[Some(output)])
}
