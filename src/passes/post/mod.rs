//! Post-processing, in the order that it runs: the gradient map, bloom and tone mapping.

pub mod bloom;
pub mod gradient;
pub mod tonemap;
