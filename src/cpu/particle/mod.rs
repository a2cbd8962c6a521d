//! The twins of `shaders/particle/`.

mod appearance;
pub mod attributes;
pub mod formulas;
mod heading;
mod interpolation;
mod properties;
mod spaces;
pub mod storage;
