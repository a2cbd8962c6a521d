//! The keys of an effect file, as types.
//!
//! These types are the one definition of the format. Their doc comments, defaults and bounds become the JSON Schema,
//! and a file is checked against that schema when it is loaded.

mod appearance;
mod camera;
mod emitter;
mod instances;
mod modifier;
mod property;
mod quantities;
mod scenery;
mod schema;
mod spec;

pub(crate) use appearance::{Blend, Facing, Light, Paint, Size, Sprite, SpriteShape, Strip, Trail};
pub use camera::{Camera, Projection};
pub(crate) use emitter::{Emitter, FOREVER, Parent, Path, Shape, ShapeContents, Space, Trigger};
pub(crate) use instances::{InstanceGroup, MOST_INSTANCES};
pub(crate) use modifier::{FieldMode, Modifier, SizeAxis};
pub(crate) use property::{Property, PropertyRole};
pub(crate) use quantities::{
    Clock, Color, Curve, LARGEST, SMALLEST, Span, linear_to_srgb, rotation_quat, srgb_to_linear,
};
pub(crate) use scenery::{Collider, Geometry, Surface};
pub(crate) use schema::{Rule, published_schema};
pub(crate) use spec::{FORMAT, Order, Post, PreferredPath, Sky, Spec, Tonemap};
