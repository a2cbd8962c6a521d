//! How many particles an effect keeps alive, how much room they need, and how to scale it.

mod ending;
mod estimate;
mod refinement;
mod scaling;
#[cfg(test)]
mod tests;
mod totals;

pub use ending::{last_birth, last_trace, last_trace_of_instance, longest_aftermath};
pub use estimate::{fill_capacities, parent_of, room_for_deaths, settle_time, shortfall};
pub use refinement::refinement;
pub use scaling::{BirthSource, Share, apportion, shares};
pub use totals::{instances_wanted, population, populations};
