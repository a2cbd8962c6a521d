//! Results go to stdout; progress and errors go to stderr. Unlike `println!`, nothing here panics on a closed pipe.

use std::fmt::Display;
use std::io::{self, Write};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::interrupt;

pub fn print(text: impl Display) -> Result<()> {
    writeln!(io::stdout(), "{}", text.to_string().trim_end()).context("cannot write to stdout")
}

pub fn note(text: impl Display) {
    // If stderr fails, there is nowhere left to say so.
    let _ = writeln!(io::stderr(), "{text}");
}

/// Removes line breaks and terminal control codes from text that came from a file or a driver.
pub fn one_line(text: &str) -> String {
    text.split(char::is_control).map(str::trim).filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ")
}

/// Breaks a paragraph into lines that fit a terminal. `label` stands before the first, and the rest are indented as far.
pub fn wrapped(label: &str, text: &str) -> String {
    const WIDTH: usize = 110;
    let (mut lines, indent) = (vec![label.to_owned()], label.chars().count());
    for word in one_line(text).split_whitespace() {
        match lines.last_mut().map(|line| (line.chars().count(), line)) {
            Some((length, line)) if length == indent => *line += word,
            Some((length, line)) if length + word.chars().count() < WIDTH => *line += &format!(" {word}"),
            _ => lines.push(format!("{:indent$}{word}", "")),
        }
    }
    lines.join("\n")
}

/// A bar on a terminal, and an occasional line in a log.
pub struct Progress {
    bar: ProgressBar,
    logged: Instant,
}

impl Progress {
    const TICKS: f64 = 1000.0;
    const LOG_INTERVAL: Duration = Duration::from_secs(2);

    pub fn new(task: impl Into<String>) -> Self {
        let style = ProgressStyle::with_template("{msg} {bar:30.cyan/238} {percent:>3}%  {eta} left");
        let style = style.expect("the template is valid").progress_chars("━╸━");
        let bar = ProgressBar::new(Self::TICKS as u64).with_style(style).with_finish(ProgressFinish::AndClear);
        Self { bar: bar.with_message(task.into()), logged: Instant::now() }
    }

    /// Shows the share that is done. Fails once the user has pressed Ctrl-C.
    pub fn update(&mut self, share: f64) -> Result<()> {
        self.bar.set_position((share.min(1.0) * Self::TICKS) as u64);
        if self.bar.is_hidden() && self.logged.elapsed() > Self::LOG_INTERVAL {
            note(format_args!("{}: {:.0}%", self.bar.message(), share.min(1.0) * 100.0));
            self.logged = Instant::now();
        }
        interrupt::check()
    }
}
