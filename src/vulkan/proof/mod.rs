//! Checks a run of planned frames against the specification, and says what each barrier and semaphore is needed for.
//!
//! The [`checker`] shares no rule with the planner, so a mistake has to be made twice to go unseen. The rest asks it
//! what happens when something is left out: [`verdict`] and [`cover`] for the proof, and [`model`] for a picture of the
//! fault. An [`inquiry`] does so for many barriers at once, with the help of an [`index`].
//!
//! A [`review`] judges masks that someone else wrote. A [`diagnosis`] finds what an unsafe barrier lacks, and
//! [`narrowing`] what a safe one can spare.

mod access;
mod blind_spot;
mod change;
mod checker;
mod cover;
mod diagnosis;
mod explanation;
mod finding;
mod index;
mod inquiry;
mod masks;
mod model;
mod narrowing;
mod resource;
mod review;
#[cfg(test)]
mod tests;
mod verdict;
mod violation;
pub mod vocabulary;

pub use change::{Change, Trial};
pub use checker::{check, check_without};
pub use finding::{Finding, Grade};
pub use inquiry::Inquiry;
pub use masks::{Mask, Masks};
pub use model::{FaultModel, Race, RaceKind};
pub use review::Review;
pub use verdict::{Judgement, Verdict, judge};
