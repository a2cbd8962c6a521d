//! Ctrl-C. The first asks the work to stop, so that it unwinds and tidies up; the second quits at once.

use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Context, Result, ensure};

use crate::output;

static REQUESTED: AtomicBool = AtomicBool::new(false);

pub fn listen() -> Result<()> {
    ctrlc::set_handler(|| {
        if REQUESTED.swap(true, Ordering::Relaxed) {
            output::discard_drafts();
            std::process::exit(1);
        }
    })
    .context("cannot listen for Ctrl-C")
}

/// Long loops call this between pieces of work.
pub fn check() -> Result<()> {
    ensure!(!REQUESTED.load(Ordering::Relaxed), "interrupted");
    Ok(())
}
