//! A [`World`] of running effects and their instances. Only depth colliders, and instances that sleep out of view,
//! depend on a camera.
//!
//! | File | Job |
//! |---|---|
//! | `state` | The struct, and replacing its effects without losing them on a failure. |
//! | `spawning`, `shared_colliders`, `listening`, `properties`, `lighting` | What a program can do with it. |
//! | `stepping`, `on_cpu` | What a frame does with it. |
//! | `blueprint`, `running_effect`, `emitter` | An effect as it is to run, while it runs, and one of its emitters. |
//! | `instance_table`, `emitter_instances`, `placement` | An effect's instances, their births, automatic ones. |
//! | `draw_group`, `draw_buffers` | The lists that the sprites of all effects are drawn from. |
//! | `clock`, `step_cost` | Real time as fixed steps, and how many of those a frame may take. |
//! | `particle_buffers`, `event_buffers`, `neighbour_buffers` | An emitter's memory on the GPU. |
//! | `emitter_inputs` | An emitter with the uniforms of one frame, as the passes take it. |
//! | `scenery`, `models`, `textures` | The objects, meshes and images that are drawn. |

mod blueprint;
mod clock;
mod collider;
mod draw_buffers;
mod draw_group;
mod emitter;
mod emitter_inputs;
mod emitter_instances;
mod event;
mod event_buffers;
mod handles;
mod instance;
mod instance_table;
mod light_sources;
mod lighting;
mod listening;
mod models;
mod neighbour_buffers;
mod on_cpu;
mod particle_buffers;
mod placement;
mod properties;
mod property_values;
mod running_effect;
mod scenery;
mod shared_colliders;
mod spawning;
mod state;
mod step_cost;
mod stepping;
mod textures;

pub use blueprint::Blueprint;
pub use clock::Clock;
pub use collider::{Collider, ColliderShape};
pub use draw_buffers::GroupBuffers;
pub use draw_group::{DrawGroup, DrawOrder, GroupMember, SLOT_ALIGNMENT, group_emitters};
pub use emitter_inputs::EmitterInputs;
pub use event::{Arrival, Event, EventKind, ParticleEvent, ReportedEvents};
pub use event_buffers::Listener;
pub use handles::{ColliderHandle, EffectHandle, InstanceHandle, ViewHandle};
pub use instance::{Burst, Instance, check_position, unit_quaternion};
pub use light_sources::{Lighting, PointLight};
pub use neighbour_buffers::NeighbourBuffers;
pub use particle_buffers::bytes_in_planes;
pub use placement::grid_camera;
pub use running_effect::RunningEffect;
pub use scenery::SceneryObject;
pub use state::World;
pub use stepping::ScheduledEffect;
