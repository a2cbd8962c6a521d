//! How many particles an effect keeps alive, how much room they need, and how to scale it.

mod ending;
mod estimate;
mod scaling;
#[cfg(test)]
mod tests;

pub use ending::{last_birth, last_trace, longest_aftermath};
pub use estimate::{fill_capacities, parent_of, population, room_for_deaths, settle_time, shortfall};
pub use scaling::{BirthSource, Share, apportion, shares};
