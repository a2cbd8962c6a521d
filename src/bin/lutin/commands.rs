//! The short commands: `check`, `new`, `list`, `devices` and `completions`.

use std::{
    fmt::Write,
    path::{Path, PathBuf},
};

use anyhow::{Result, ensure};
use clap::{Arg, CommandFactory};
use lutin::{DeviceKind, Effect, Gpu};

use crate::args::{Cli, Shared};
use crate::output::{self, Output};
use crate::scene::{Origin, Scene};
use crate::table::Table;
use crate::{console, device, edit, failure, units};

/// Goes through every file, whatever is wrong with the ones before it.
pub fn check(files: &[PathBuf], shared: &Shared) -> Result<()> {
    let (mut mistake, mut printed) = (None, Ok(()));
    for file in files {
        match Scene::named(file, shared.overrides()).load() {
            Ok(effect) => {
                let emitters = units::counted(edit::emitters(&effect).count() as u64, "emitter");
                let particles = units::counted(effect.population(), "particle");
                printed = console::print(format_args!("{}: ok, {emitters}, about {particles}", file.display()));
            }
            // Each error is printed when the next one comes. The last is returned, for `main` to print.
            Err(error) => mistake.replace(error).iter().for_each(failure::tell),
        }
    }
    mistake.map_or(printed, Err)
}

pub fn new(file: &Path, from: &str, shared: &Shared) -> Result<()> {
    let effect = Scene { origin: Origin::BuiltIn(from.to_owned()), overrides: shared.overrides() }.load()?;
    let output = Output::check_new(file)?;
    output.write_text(effect.source())?;
    // A bare word could be taken for a command or a built-in effect.
    let is_bare = file.extension().is_none() && file.components().count() == 1;
    let word = format!("{}{}", if is_bare { "./" } else { "" }, file.display());
    let quote = if word.chars().all(|c| c.is_alphanumeric() || "./-_".contains(c)) { "" } else { "\"" };
    let advice = format!("wrote {}; run `lutin {quote}{word}{quote}` and edit it while it plays", file.display());
    output::print_beside(advice, &[Some(output)])
}

pub fn list() -> Result<()> {
    let mut table = Table::new(["effect", ">particles", "description"]);
    for name in Effect::built_in_names() {
        let effect = Effect::built_in(name)?;
        table.push([name.into(), units::grouped(effect.population()), effect.description().into()]);
    }
    console::print(table)
}

pub fn devices() -> Result<()> {
    let devices = Gpu::devices()?;
    ensure!(!devices.is_empty(), "no Vulkan device was found; install your GPU's driver, or mesa-vulkan-drivers");
    let mut text = String::new();
    for (index, info) in devices.iter().enumerate() {
        let software = if info.kind == DeviceKind::Cpu { " (a software driver)" } else { "" };
        let mut facts = vec![
            ("type", format!("{}{software}", info.kind)),
            ("driver", info.driver.clone()),
            ("Vulkan", info.vulkan.clone()),
            ("memory", units::bytes(info.heap_bytes)),
            ("largest binding", units::bytes(info.max_binding_bytes)),
            ("subgroup size", info.subgroup_size.to_string()),
            ("samples", Vec::from_iter(info.sample_counts.iter().map(ToString::to_string)).join(", ")),
        ];
        let extras = [("shader statistics", info.shader_statistics), ("compute queue", info.compute_queue)];
        let capabilities = device::capabilities(info).into_iter().chain(extras);
        facts.extend(capabilities.map(|(name, has)| (name, if has { "yes" } else { "no" }.into())));
        facts.extend(info.unsuitable.clone().map(|why| ("unsuitable", why)));
        writeln!(text, "{index}  {}", info.name)?;
        for (name, value) in facts {
            writeln!(text, "   {name:<17} {value}")?;
        }
    }
    console::print(text)
}

pub fn completions(shell: clap_complete::Shell) -> Result<()> {
    // The generator panics if its writer fails, so it is not given stdout.
    let (mut script, mut cli) = (Vec::new(), Cli::command());
    // Bash falls back on file names when no word fits. The other shells would offer these names alone.
    if shell == clap_complete::Shell::Bash {
        let offer = |arg: Arg| match arg.get_id().as_str() {
            "effect" | "from" => arg.value_parser(Vec::from_iter(Effect::built_in_names())),
            _ => arg,
        };
        cli = cli.mut_args(offer).mut_subcommands(|command| command.mut_args(offer));
    }
    clap_complete::generate(shell, &mut cli, "lutin", &mut script);
    console::print(String::from_utf8(script)?)
}
