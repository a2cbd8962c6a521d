//! Writing a command's results to files, devices and pipes.

mod destination;
mod writers;

pub use destination::{Output, folder, print_beside};
