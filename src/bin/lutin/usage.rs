//! Saying what is wrong with a command line.

use std::ffi::OsString;

use anyhow::{Result, bail};
use clap::CommandFactory;

use crate::{args::Cli, failure::bad_input, scene::Origin};

/// Folds clap's paragraphs into the one line that every other error gets.
pub fn explain(mistake: &clap::Error) -> anyhow::Error {
    let text = mistake.to_string();
    let paragraphs = text.trim_start_matches("error: ").split("\n\n");
    let causes = paragraphs.take_while(|text| !text.starts_with("Usage:") && !text.starts_with("For more"));
    let causes: Vec<_> = causes.map(|text| text.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    bad_input(format!("{}; see --help", causes.join("; ")))
}

/// A command that is mistyped or out of place reads as the name of an effect, and the error would then mislead.
pub fn check_command(words: impl Iterator<Item = OsString>) -> Result<()> {
    let words: Vec<_> = words.take(2).map(|word| word.to_string_lossy().into_owned()).collect();
    let cli = Cli::command();
    let commands: Vec<_> = cli.get_subcommands().map(clap::Command::get_name).chain(["help"]).collect();
    match &words[..] {
        [first, ..] if first.starts_with('-') || commands.contains(&&**first) => {}
        [effect, command] if commands.contains(&&**command) => {
            bail!(bad_input(format!("the command goes first, as in `lutin {command} {effect}`")))
        }
        [word, ..] if !matches!(Origin::named(word.as_ref()), Origin::File(_)) => {
            if let Some(command) = commands.iter().find(|name| strsim::osa_distance(&word.to_lowercase(), name) <= 1) {
                bail!(bad_input(format!("there is no command `{word}`; did you mean `{command}`?")))
            }
        }
        _ => {}
    }
    Ok(())
}
