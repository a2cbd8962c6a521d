//! The twins of `shaders/simulate/`. Particles land in the same slots as on the GPU.

mod birth;
mod birth_shapes;
mod collider_distance;
mod collider_sweep;
pub mod collision_response;
mod emitter_travel;
pub mod event_sources;
mod forces;
mod free_flight;
mod integration;
mod keep_trails;
mod mesh_shape;
pub mod new_particle;
mod noise;
mod turn;
pub mod update;
mod vector_fields;
