//! Ctrl-C. The first asks the work to stop, so that it unwinds and tidies up; the second quits at once.
//!
//! A request to terminate, as from `kill`, `timeout` or a terminal that closes, also quits at once, and leaves no
//! temporary file.

use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Context, Result, ensure};

use crate::temporary;

static REQUESTED: AtomicBool = AtomicBool::new(false);

pub fn listen() -> Result<()> {
    #[cfg(unix)]
    {
        use signal_hook::{consts::*, iterator::Signals, low_level::emulate_default_handler};
        let fatal = [SIGTERM, SIGHUP, SIGQUIT].into_iter().filter(|&signal| !is_ignored(signal));
        let mut signals = Signals::new(fatal).context("cannot listen for signals")?;
        std::thread::spawn(move || {
            signals.forever().next().map(|signal| {
                temporary::discard_all();
                emulate_default_handler(signal)
            })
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

/// `nohup` starts a program with SIGHUP ignored, and listening for it would undo that.
#[cfg(unix)]
#[expect(unsafe_code, reason = "no safe crate asks how a signal is handled")]
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: zeros are a valid `sigaction`. Given no new action, the call only writes the current one there.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}

/// Long loops call this between pieces of work.
pub fn check() -> Result<()> {
    ensure!(!REQUESTED.load(Ordering::Relaxed), "interrupted");
    Ok(())
}
