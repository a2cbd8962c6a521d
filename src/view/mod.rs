//! A [`View`] draws a world from one camera.
//!
//! | File | Job |
//! |---|---|
//! | `state`, `post_processing` | The struct, and what a program gives it. |
//! | `headless`, `present`, `embedded` | Drawing to a picture, to a window, or in a host's command buffer. |
//! | `building` | Putting a frame together from the pieces in `frame.rs`. |
//! | `destination`, `rehearsing` | What frames are drawn to, and compiling their pipelines ahead of them. |
//! | `trials`, `path_search` | Timing the draw paths, and choosing among them. |
//! | `particles` | Reading every particle back. |
//! | `draw_context`, `light_inputs`, `render_targets`, `sprite_path` | What the passes that draw are given. |
//! | `target_cache`, `drawn_shadow_map` | Its intermediate images and buffers. |

mod building;
mod destination;
mod draw_context;
mod drawn_shadow_map;
mod embedded;
mod headless;
mod light_inputs;
mod particles;
mod path_search;
mod post_processing;
#[cfg(feature = "window")]
mod present;
mod rehearsing;
mod render_targets;
mod sprite_path;
mod state;
mod target_cache;
mod trials;

pub use draw_context::{DepthImages, DrawContext, EmitterContext, GroupContext};
pub use embedded::{HostFrame, HostImage};
pub use headless::{LinearPicture, Picture};
pub use light_inputs::{LightInputs, PointLights, Shadows};
pub use particles::Particle;
pub use path_search::PathTime;
pub use post_processing::PostProcessing;
#[cfg(feature = "window")]
pub use present::WindowTarget;
pub use render_targets::RenderTargets;
pub use sprite_path::{FixedDraw, GroupDraw, ListCommand, ListDraw, SpritePath};
pub use state::View;
pub use target_cache::TargetCache;
