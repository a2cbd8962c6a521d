//! The twins of `shaders/simulate/`. Particles land in the same slots as on the GPU.

mod birth;
mod birth_shapes;
mod collider_distance;
mod collider_sweep;
pub mod event_sources;
mod forces;
mod integration;
mod new_particle;
mod noise;
mod update;
