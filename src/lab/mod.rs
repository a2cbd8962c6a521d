//! The public [`Lab`]: tests the plan of barriers and semaphores against the validation layer and Lutin's own checker.

mod frames;
mod judging;
#[cfg(test)]
mod tests;
mod witness;

pub use frames::Lab;
