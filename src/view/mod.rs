//! A [`View`]: a camera, and the images that drawing a world from it needs.

mod draw_context;
mod drawn_shadow_map;
mod light_inputs;
mod render_targets;
mod sprite_path;
mod state;
mod target_cache;

pub use draw_context::{DepthImages, DrawContext, EmitterContext, GroupContext};
pub use light_inputs::{LightInputs, PointLights, Shadows};
pub use render_targets::RenderTargets;
pub use sprite_path::{FixedDraw, GroupDraw, ListCommand, ListDraw, SpritePath};
pub use state::View;
pub use target_cache::TargetCache;
