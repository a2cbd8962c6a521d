//! The public [`FrameFile`]: a frame of any Vulkan program, put to the engine's own planner and checker.
//!
//! [`parse`] reads a file into a [`description`]. [`planning`] replaces its barriers with the planner's, which [`code`]
//! and [`toml`] then print. [`checking`] hands the file's own barriers to the checker.

mod checking;
mod code;
mod description;
mod file;
mod parse;
mod planning;
mod table;
mod toml;

pub use file::{FrameFile, Language};
