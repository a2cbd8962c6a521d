//! The twins of `shaders/matter/`. The sums are integers, so the particles need no sorting here.

mod materials;
mod points;
mod sparse_grid;
mod state;
mod transfers;

pub use transfers::matter_steps;
