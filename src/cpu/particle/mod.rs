//! The twins of `shaders/particle/`.

mod appearance;
pub mod attributes;
pub mod formulas;
mod interpolation;
mod properties;
mod spaces;
pub mod storage;
