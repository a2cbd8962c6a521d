//! A [`World`] of running effects: their clocks, particles, colliders and scenery. Only collisions with the depth
//! buffer depend on a camera.

mod clock;
mod draw_group;
mod effects;
mod emitter;
mod emitter_inputs;
mod particle_buffers;
mod running_effect;
mod scenery;
mod step_cost;

pub use clock::Clock;
pub use draw_group::{DrawGroup, DrawOrder, GroupMember, SLOT_ALIGNMENT, group_emitters};
pub use effects::{EffectId, World};
pub use emitter::{EmitterState, ParentLink, slots_for};
pub use emitter_inputs::EmitterInputs;
pub use running_effect::RunningEffect;
pub use scenery::SceneryObject;
