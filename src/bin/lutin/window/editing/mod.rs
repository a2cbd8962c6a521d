//! What the overlay's editor works on. Nothing here draws, or needs a GPU.
//!
//! The editor changes a copy of [`Effect::written`](lutin::Effect::written), and the library makes the text match it.

pub mod color;
pub mod curve;
pub mod document;
pub mod form;
mod history;
pub mod names;
pub mod schema;
pub mod starting;
pub mod table;
#[cfg(test)]
mod tests;
