//! The twins of `shaders/neighbours/`. Particles are met in the same order as on the GPU.

mod crowding;
mod forces;
mod grid;
mod nearby;
