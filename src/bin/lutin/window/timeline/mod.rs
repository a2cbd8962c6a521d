//! The effect's time in the window: playing, looping and going to any moment. Nothing here draws.
//!
//! | File | Job |
//! |---|---|
//! | [`playback`] | Pause, speed, the loop, and what each of the user's commands does. |
//! | [`seeker`] | Brings the world to a moment, a little in each frame. |
//! | [`checkpoints`] | Which states to keep for that, in bounded memory. |
//! | [`step`] | Time as a number of steps. |
//! | [`mix`] | Solo and mute. |

mod checkpoints;
mod mix;
mod playback;
mod seeker;
mod step;
#[cfg(test)]
mod tests;

pub use playback::{Command, LONGEST, Pace, SPEEDS, Timeline};
pub use step::Step;
