//! From an effect to the values that kernels take. The GPU and the CPU twins get the same ones.

mod colliders;
mod look;
mod meshes;
mod motion;
mod pose;
mod schedule;
mod sheet;
mod traits;
mod view;

pub use colliders::{ColliderSet, field_values};
pub use look::{curve_keys, look, material};
pub use meshes::{Model, Primitive, triangles};
pub use motion::{emitter_seed, motion};
pub use pose::{Pose, path_offset};
pub use schedule::{Schedule, Tick, Timing};
pub use sheet::{Sheet, frames_of};
pub use traits::Traits;
pub use view::Lens;

/// As the kernels take a range: its least value and its width.
fn range(span: crate::effect::Span) -> glam::Vec2 {
    glam::Vec2::new(span.min, span.max - span.min)
}
