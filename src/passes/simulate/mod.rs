//! One step of every emitter of a world. [`step`] has the order of the kernels.

mod birth;
mod events;
mod instances;
mod keep_trails;
mod step;
mod update;

pub use step::add_nodes;
