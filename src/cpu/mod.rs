//! The CPU twins of the simulation and sort shaders. Tests compare the GPU with them, and
//! [`Simulation::Cpu`](crate::Simulation) runs them instead.
//!
//! The folders mirror `shaders/`: `simulate/forces.rs` is the twin of `shaders/simulate/forces.glsl`, function for
//! function. The comments that explain them are in the shaders. Depth colliders have no twin, because the depth buffer
//! exists only on the GPU.

mod algorithms;
mod emitter;
mod gravity;
mod inspect;
mod kernel_inputs;
mod matter;
mod neighbours;
mod particle;
mod simulate;

pub use algorithms::radix_sort::{radix_sort, sort_key};
pub use emitter::CpuEmitter;
pub use gravity::gravity_accelerations;
pub use kernel_inputs::KernelInputs;
pub use matter::matter_steps;
pub use particle::storage::{attribute_planes, state_planes};
pub use simulate::{event_sources::Events, update::Interactions};
