//! An effect as plain data: its file, checks, textures and meshes. Nothing here needs a GPU.
//!
//! | Place | Job |
//! |---|---|
//! | [`mod@format`] | The keys of an effect file, as types. |
//! | [`parse`] | From text to those types, with an error that names the line. |
//! | [`formula`] | Compiles the GLSL statements in an effect. |
//! | [`assets`] | The textures, meshes and fields that an effect names. |
//! | [`population`] | How many particles an effect keeps alive. |
//! | [`matter`] | The grid and the substeps that its liquid and sand need. |
//! | [`load`], [`edit`], [`warnings`], [`spans`], [`likeness`] | The public [`Effect`]. |

mod assets;
mod diagnostic;
mod edit;
mod format;
pub(crate) mod formula;
mod likeness;
mod load;
mod matter;
mod parse;
mod population;
mod spans;
mod value;
mod warnings;
pub(crate) mod work;

pub(crate) use assets::file;
pub(crate) use assets::{Alpha, AlphaMode, DistanceField, Mesh, NormalMap, Sheet, TexelFormat, Texture, VectorGrid};
pub(crate) use diagnostic::suggest;
pub use edit::Parameter;
pub(crate) use format::{
    Blend, Clock, Color, Curve, Emitter, Facing, FieldMode, Geometry, InstanceGroup, LARGEST, Light, MOST_INSTANCES,
    Modifier, Paint, Parent, Path, Post, PreferredPath, Property, PropertyRole, SMALLEST, Shape, ShapeContents, Size,
    SizeAxis, Sky, Space, Span, Spec, SpriteShape, Strip, Surface, Tonemap, Trail, Trigger, rotation_quat,
    srgb_to_linear,
};
pub use format::{Camera, Projection};
pub(crate) use formula::Formulas;
pub use load::Effect;
pub(crate) use matter::{MOST_MATTER_SUBSTEPS, MatterResolution};
pub(crate) use parse::normalize::normalize;
pub(crate) use population::{last_birth, last_trace, longest_aftermath, parent_of, room_for_deaths};
pub use spans::EmitterSpan;
pub use value::Value;
pub use warnings::Warning;
