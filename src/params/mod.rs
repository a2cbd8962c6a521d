//! From an effect to the values that shaders take: uniforms, specialization constants, vertices and texels. The GPU and
//! the CPU twins get the same ones. Nothing here touches a device.

mod appearance;
mod asset_id;
mod colliders;
mod features;
mod instances;
mod mesh_colors;
mod mesh_shape;
mod meshes;
mod motion;
mod neighbourhood;
mod packing;
mod part;
mod path;
mod pose;
mod range;
mod recent_births;
mod schedule;
mod shadows;
mod sprite_array;
mod sprite_packing;
mod vector_fields;
mod view_projection;

pub use appearance::{appearance_uniforms, gradient_uniforms, material, strip_material, strip_texture, strip_uniforms};
pub use asset_id::AssetId;
pub use colliders::{ColliderKind, ColliderSet, field_values};
pub use features::EmitterFeatures;
pub use instances::{Transform, cohort_step, fired_burst, id_bits, instance_placement};
pub use mesh_colors::mesh_colors;
pub use mesh_shape::shape_vectors;
pub use meshes::{Model, Primitive};
pub use motion::{emitter_seed, motion_uniforms, trail_vertices};
pub use neighbourhood::{neighbourhood, table_bits};
pub use packing::{pack_color, pack_direction, pack_with_alpha, unpack_color, unpack_direction, unpack_with_alpha};
pub use part::Part;
pub use path::path_offset;
pub use pose::Pose;
pub use recent_births::RecentBirths;
pub use schedule::{EmitterStep, MOST_BIRTHS, Schedule, Step};
pub use shadows::{ShadowCaster, sun_camera, to_shadow_space};
pub use sprite_array::{Source, SpriteArray, SpriteArrayId};
pub use sprite_packing::PackedSprites;
pub use vector_fields::VectorFieldSet;
pub use view_projection::{ViewProjection, half_size};
