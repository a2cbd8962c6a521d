//! One step of every emitter of an effect. [`step`] has the order of the kernels.

mod birth;
mod events;
mod keep_trails;
mod step;
mod update;

pub use step::{PASS, add_nodes};
