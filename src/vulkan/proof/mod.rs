//! Checks a run of planned frames against the specification, and says what each barrier and semaphore is needed for.
//!
//! The [`checker`] shares no rule with the planner, so a mistake has to be made twice to go unseen. The rest asks it
//! what happens when something is left out: [`verdict`] and [`cover`] for the proof, and [`model`] for a picture of the
//! fault. An [`inquiry`] does so for many barriers at once, with the help of an [`index`].

mod access;
mod checker;
mod cover;
mod index;
mod inquiry;
mod model;
mod resource;
#[cfg(test)]
mod tests;
mod verdict;
mod violation;

pub use checker::{check, check_without};
pub use inquiry::Inquiry;
pub use model::{FaultModel, Race, RaceKind};
pub use verdict::{Judgement, Verdict, judge};
