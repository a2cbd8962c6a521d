//! A [`World`] of running effects and their instances. Only depth colliders, and instances that sleep out of view,
//! depend on a camera.
//!
//! | File | Job |
//! |---|---|
//! | `state` | The struct. |
//! | `effects`, `background`, `rebuild` | Adding, reloading and removing effects, and losing nothing on a failure. |
//! | `controls`, `spawning`, `shared_colliders`, `listening`, `properties`, `lighting` | What a program changes. |
//! | `running`, `submitter` | Its time, its frames in flight and their reports. |
//! | `checkpoint`, `saved_effect` | Copying its state, and going back to it. |
//! | `meter`, `time_copy`, `measure_ceilings` | What the device can do at best, to compare those with. |
//! | `run_races` | Real races, with and without a barrier. |
//! | `stepping`, `on_cpu` | What a frame does with it. |
//! | `blueprint`, `running_effect`, `emitter` | An effect as it is to run, while it runs, and one of its emitters. |
//! | `hiding` | The version of an emitter that runs as usual, and cannot be seen. |
//! | `instance_table`, `cohort`, `emitter_instances`, `placement` | An effect's instances, and their births. |
//! | `draw_group`, `draw_buffers` | The lists that the sprites of all effects are drawn from. |
//! | `clock`, `step_cost` | Real time as fixed steps, and how many of those a frame may take. |
//! | `particle_buffers`, `event_buffers`, `neighbour_buffers` | An emitter's memory on the GPU. |
//! | `matter_buffers`, `body_buffers` | The same for liquid and sand, and for mutual gravity. |
//! | `slot_sort` | The part of that memory with which a pass sorts the particles by place. |
//! | `emitter_inputs` | An emitter with the uniforms of one frame, as the passes take it. |
//! | `scenery`, `scenery_objects`, `models`, `textures` | The objects, meshes and images that are drawn. |

mod background;
mod blueprint;
mod body_buffers;
mod checkpoint;
mod clock;
mod cohort;
mod collider;
mod controls;
mod draw_buffers;
mod draw_group;
mod effects;
mod emitter;
mod emitter_inputs;
mod emitter_instances;
mod event;
mod event_buffers;
mod handles;
mod hiding;
mod instance;
mod instance_table;
mod light_sources;
mod lighting;
mod listening;
mod matter_buffers;
mod measure_ceilings;
mod meter;
mod models;
mod neighbour_buffers;
mod on_cpu;
mod particle_buffers;
mod placement;
mod properties;
mod property_values;
mod rebuild;
mod run_races;
mod running;
mod running_effect;
mod saved_effect;
mod scenery;
mod scenery_objects;
mod shared_colliders;
mod slot_sort;
mod spawning;
mod state;
mod step_cost;
mod stepping;
mod submitter;
mod textures;
mod time_copy;

pub use background::Loading;
pub use blueprint::{Blueprint, Role};
pub use body_buffers::BodyBuffers;
pub use checkpoint::Checkpoint;
pub use clock::Clock;
pub use collider::{Collider, ColliderShape};
pub use draw_buffers::{GroupBuffers, RibbonBuffers};
pub use draw_group::{DrawGroup, DrawOrder, GroupMember, SLOT_ALIGNMENT, group_emitters};
pub use emitter_inputs::EmitterInputs;
pub use event::{Arrival, Event, EventKind, ParticleEvent, ReportedEvents};
pub use event_buffers::Listener;
pub use handles::{ColliderHandle, EffectHandle, InstanceHandle, ViewHandle};
pub use instance::{Burst, Instance};
pub use light_sources::{Lighting, PointLight};
pub use matter_buffers::{MatterBuffers, MatterGrid};
pub use models::ModelBuffers;
pub use neighbour_buffers::NeighbourBuffers;
pub use particle_buffers::bytes_in_planes;
pub use run_races::{Guard, RaceOutcome};
pub use running_effect::{RunningEffect, ScheduledEffect};
pub use scenery::Scenery;
pub use scenery_objects::SceneryObject;
pub use state::World;
