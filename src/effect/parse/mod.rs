//! From the text of an effect to a checked [`Spec`](super::format::Spec), in the order that these modules run:
//!
//! 1. [`normalize`] turns what people type into strict TOML.
//! 2. [`source`] parses that, and remembers where each key is written.
//! 3. [`properties`] puts each property's value where its name stands.
//! 4. [`check`] checks the values against the schema, and fills in defaults.
//! 5. [`resolve`] checks the rules that span several keys.
//! 6. [`formulas`] compiles the formulas.
//! 7. [`meshes`] fills in what depends on the mesh files, once those are loaded.
//!
//! [`rewrite`] goes the other way, from values to text.

pub mod check;
pub mod formulas;
mod layout;
pub mod meshes;
pub mod normalize;
pub mod properties;
pub mod resolve;
pub mod rewrite;
pub mod source;
mod string_offset;
