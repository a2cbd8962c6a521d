//! Ctrl-C. The first asks the work to stop, so that it unwinds and tidies up; the second quits at once.
//!
//! A request to terminate, as from `kill` or `timeout`, also quits at once. SIGHUP is not handled, so `nohup` works.

use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Context, Result, ensure};

use crate::temporary;

static REQUESTED: AtomicBool = AtomicBool::new(false);

pub fn listen() -> Result<()> {
    #[cfg(unix)]
    {
        use signal_hook::{consts::SIGTERM, iterator::Signals, low_level::emulate_default_handler};
        let mut signals = Signals::new([SIGTERM]).context("cannot listen for signals")?;
        std::thread::spawn(move || {
            signals.forever().next();
            temporary::discard_all();
            emulate_default_handler(SIGTERM)
        });
    }
    ctrlc::set_handler(|| {
        if REQUESTED.swap(true, Ordering::Relaxed) {
            temporary::discard_all();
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
