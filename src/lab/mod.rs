//! The public [`Lab`]: tests the plan of barriers and semaphores against the validation layer and Lutin's own checker.

mod frames;
mod judging;

pub use frames::Lab;
