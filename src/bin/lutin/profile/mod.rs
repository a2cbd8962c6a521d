//! Where a frame's time and memory go, down to the node and the emitter. The benchmark and the overlay share it.

pub mod ceilings;
pub mod limit;
pub mod memory;
pub mod nodes;
pub mod overheads;
pub mod roofline;
pub mod tables;
