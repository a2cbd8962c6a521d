//! General GPU algorithms. They know nothing of particles, and add their nodes to whichever pass calls them.
//!
//! Their shaders are in `shaders/algorithms/`.

mod dispatch;
pub mod radix_sort;
pub mod scan;
pub mod short_sort;
#[cfg(test)]
mod tests;

pub use dispatch::{dispatch_for, dispatch_in};
