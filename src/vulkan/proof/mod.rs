//! Checks a run of planned frames against the specification, and says what each barrier and semaphore is needed for.
//!
//! The [`checker`] shares no rule with the planner, so a mistake has to be made twice to go unseen. The rest asks it
//! what happens when something is left out: [`verdict`] and [`cover`] for the proof, and [`model`] for a picture of the
//! fault.

mod access;
mod checker;
mod cover;
mod model;
mod resource;
#[cfg(test)]
mod tests;
mod verdict;
mod violation;

pub use checker::{check, check_without};
pub use model::{FaultModel, Race, RaceKind};
pub use verdict::{Judgement, Verdict, judge};
