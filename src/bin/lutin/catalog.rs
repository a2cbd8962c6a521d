//! The short commands, which list, check and copy things.

use std::{fmt::Write, path::Path};

use anyhow::{Result, ensure};
use clap::CommandFactory;
use lutin::{DeviceKind, Effect, Gpu};

use crate::args::{Cli, Shared};
use crate::output::Output;
use crate::scene::{Origin, Scene};
use crate::table::Table;
use crate::{console, device, edit, units};

pub fn check(file: &Path, shared: &Shared) -> Result<()> {
    let effect = Scene::named(file, shared.overrides()).load()?;
    let emitters = edit::emitters(&effect).count();
    let plural = if emitters == 1 { "" } else { "s" };
    let population = units::grouped(effect.population());
    console::print(format_args!("{}: ok, {emitters} emitter{plural}, about {population} particles", file.display()))
}

pub fn new(file: &Path, from: &str, shared: &Shared) -> Result<()> {
    let effect = Scene { origin: Origin::BuiltIn(from.to_owned()), overrides: shared.overrides() }.load()?;
    let output = Output::check_new(file)?;
    output.write_text(effect.source())?;
    let advice = format!("wrote {0}; run `lutin {0}` and edit it while it plays", file.display());
    console::print_beside(advice, &[Some(output)])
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
        ];
        facts.extend(device::capabilities(info).map(|(name, has)| (name, if has { "yes" } else { "no" }.into())));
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
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "lutin", &mut script);
    console::print(String::from_utf8(script)?)
}
