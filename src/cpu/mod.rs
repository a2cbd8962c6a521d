//! The CPU twins of the simulation and sort kernels: the oracle of the tests, and [`Simulation::Cpu`](crate::Simulation).
//!
//! Each file mirrors the shader include of the same name, function for function, and the reasons are given there.
//! Depth colliders have no twin, since the depth buffer exists only on the GPU.

mod actors;
mod flight;
mod forces;
mod newborn;
mod particle;
mod shapes;
mod sort;
mod step;
mod surfaces;
mod sweeps;
mod tints;

pub use actors::Events;
pub use sort::{sort, sort_key};
pub use step::Twin;

use crate::{
    layout::{Colliders, Look, Motion, Triangle},
    params::Traits,
};

/// What a shader gets from its constants and bindings.
#[derive(Clone, Copy)]
pub struct Kernel<'a> {
    pub traits: &'a Traits,
    pub motion: &'a Motion,
    pub look: &'a Look,
    pub colliders: &'a Colliders,
    pub fields: &'a [f32],
    pub triangles: &'a [Triangle],
}
