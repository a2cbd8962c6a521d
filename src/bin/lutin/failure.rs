//! How an error reaches the user: one line and an exit code.

use std::{io, process::ExitCode};

use lutin::ErrorKind;

use crate::console;

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct BadInput(String);

/// An error that the user can mend by changing the command or its files.
pub fn bad_input(message: impl Into<String>) -> anyhow::Error {
    BadInput(message.into()).into()
}

/// The class of an error that came from the library.
pub fn kind(error: &anyhow::Error) -> Option<ErrorKind> {
    error.downcast_ref().map(lutin::Error::kind)
}

pub fn tell(error: &anyhow::Error) {
    console::note(format_args!("error: {}", console::one_line(&format!("{error:#}"))));
}

pub fn report(error: &anyhow::Error) -> ExitCode {
    // A reader such as `head` closes the pipe once it has all that it wants.
    if error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe) {
        return ExitCode::SUCCESS;
    }
    tell(error);
    ExitCode::from(if error.is::<BadInput>() || kind(error) == Some(ErrorKind::Input) { 2 } else { 1 })
}
