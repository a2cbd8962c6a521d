//! `--against`: the other side of a comparison.

use std::{ffi::OsString, path::PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::{CommandFactory, FromArgMatches, Parser, parser::ValueSource};
use lutin::{DrawPath, Effect, Settings};

use crate::args::{self, Bench, Draw, Shared};
use crate::failure::bad_input;
use crate::scene::{Overrides, Scene};
use crate::usage;

#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
struct Flags {
    effect: Option<PathBuf>,
    #[command(flatten)]
    shared: Shared,
}

/// The command with other flags added. What those leave out stays as the command has it.
pub struct Rival {
    /// At its own count.
    pub effect: Effect,
    /// These two are `None` unless the flags give them.
    pub particles: Option<u64>,
    path: Option<DrawPath>,
    shared: Shared,
}

impl Rival {
    pub fn new(flags: &str, bench: &Bench, base: &Shared) -> Result<Self> {
        // A backslash is part of a path on Windows.
        let quoted = if cfg!(windows) { flags.replace('\\', "\\\\") } else { flags.to_owned() };
        let words = shlex::split(&quoted).ok_or_else(|| bad_input("a quote is not closed"))?;
        let words = args::with_sample_count(words.into_iter().map(OsString::from).collect());
        let mut matches = Flags::command().try_get_matches_from(words).map_err(|mistake| usage::explain(&mistake))?;
        let defaults = matches.ids().filter(|id| matches.value_source(id.as_str()) == Some(ValueSource::DefaultValue));
        for id in Vec::from_iter(defaults.cloned()) {
            matches.try_clear_id(id.as_str())?;
        }
        for flag in ["device", "validate"] {
            ensure!(
                !matches.contains_id(flag),
                bad_input(format!("both sides run on one device, so give --{flag} outside the quotes"))
            );
        }

        let mut shared = base.clone();
        shared.update_from_arg_matches(&matches)?;
        let path = match shared.draw[..] {
            _ if !matches.contains_id("draw") => None,
            [Draw::Path(path)] => Some(path),
            _ => bail!(bad_input("give --draw just one path here; a list goes outside the quotes")),
        };
        let mut overrides = Overrides { particles: None, ..shared.overrides() };
        if matches.contains_id("set") {
            overrides.values.splice(..0, base.overrides().values);
        }
        let effect = Scene::named(matches.get_one::<PathBuf>("effect").unwrap_or(&bench.effect), overrides).load()?;
        let particles = shared.particles.filter(|_| matches.contains_id("particles"));
        ensure!(particles != Some(0), bad_input("there is nothing to time in 0 particles"));
        Ok(Self { effect, particles, path, shared })
    }

    pub fn of(bench: &Bench, base: &Shared) -> Result<Option<Self>> {
        bench.against.as_deref().map(|flags| Self::new(flags, bench, base).context("--against")).transpose()
    }

    /// Its settings beside a row that asks for `path`.
    pub fn settings(&self, path: DrawPath) -> Settings {
        self.shared.timed(self.shared.settings_for(self.path.unwrap_or(path)))
    }
}
