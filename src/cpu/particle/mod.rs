//! The twins of `shaders/particle/`.

mod appearance;
pub mod attributes;
mod interpolation;
