//! The `lutin` program: a window, an offline renderer, a benchmark and a synchronization lab over the library.

mod args;
mod barriers;
mod bench;
mod caption;
mod commands;
mod console;
mod cost;
mod device;
mod edit;
mod failure;
mod interrupt;
mod markup;
mod measured_paths;
mod output;
mod palette;
mod profile;
mod races;
mod render;
mod scene;
mod shaders;
mod show;
mod sync;
mod table;
mod temporary;
mod trace;
mod units;
mod usage;
mod warmup;
mod window;

use std::process::ExitCode;

use anyhow::{Result, ensure};
use clap::Parser;

use args::{Cli, Command};
use failure::bad_input;

fn main() -> ExitCode {
    let words = args::with_sample_count(std::env::args_os().collect());
    let outcome =
        usage::check_command(words.iter().skip(1).cloned()).and_then(|()| match Cli::try_parse_from(&words) {
            Ok(cli) => run(cli),
            Err(help) if !help.use_stderr() => help.print().map_err(Into::into),
            Err(mistake) => Err(usage::explain(&mistake)),
        });
    outcome.map_or_else(|error| failure::report(&error), |()| ExitCode::SUCCESS)
}

fn run(Cli { command, window, shared }: Cli) -> Result<()> {
    interrupt::listen()?;
    let Some(command) = command else { return window::run(&window, &shared) };
    ensure!(
        window == args::Window::default(),
        bad_input("the effect and its options go after the command, as in `lutin bench fire --frames 9`")
    );
    match command {
        Command::Render(args) => render::run(&args, &shared),
        Command::Bench(args) => bench::run(&args, &shared),
        Command::Sync(args) => sync::run(&args, &shared),
        Command::Barriers(args) => barriers::run(&args),
        Command::Exercise { name: Some(name), out } => barriers::exercises::write(&name, out.as_deref()),
        Command::Exercise { name: None, .. } => barriers::exercises::list(),
        Command::Races(args) => races::run(&args, &shared),
        Command::Shaders(args) => shaders::run(&args, &shared),
        Command::Check { files } => commands::check(&files, &shared),
        Command::New { file, from } => commands::new(&file, &from, &shared),
        Command::List => commands::list(),
        Command::Devices => commands::devices(),
        Command::Schema => console::print(lutin::Effect::json_schema()),
        Command::Completions { shell } => commands::completions(shell),
    }
}
