//! Particles as CSV.

use std::{borrow::Cow, io::Write};

use anyhow::Result;
use lutin::Particle;

use crate::interrupt;

pub fn write(out: &mut dyn Write, particles: &[Particle]) -> Result<()> {
    let last_column = if particles.iter().any(|particle| particle.instance.is_some()) { ",instance" } else { "" };
    writeln!(out, "id,emitter,x,y,z,vx,vy,vz,age,lifetime,r,g,b,a,size,bounces{last_column}")?;
    for particle in particles {
        interrupt::check()?;
        let Particle { id, emitter, position, velocity, age, lifetime, color, size, bounces, .. } = particle;
        write!(out, "{id},{}", cell(emitter))?;
        for number in position.iter().chain(velocity).chain([age, lifetime]).chain(color).chain([size]) {
            write!(out, ",{number}")?;
        }
        match particle.instance {
            Some(instance) => writeln!(out, ",{bounces},{instance}")?,
            None if last_column.is_empty() => writeln!(out, ",{bounces}")?,
            None => writeln!(out, ",{bounces},")?,
        }
    }
    Ok(())
}

/// Quotes as RFC 4180 asks, and puts an apostrophe before what a spreadsheet would run as a formula.
fn cell(text: &str) -> Cow<'_, str> {
    let guard =
        if text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']) { "'" } else { "" };
    if guard.is_empty() && !text.contains([',', ';', '"', '\t', '\r', '\n']) {
        return text.into();
    }
    format!("\"{guard}{}\"", text.replace('"', "\"\"")).into()
}
