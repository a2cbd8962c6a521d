//! From the text of an effect to a checked [`Spec`](super::format::Spec), in the order that these modules run:
//!
//! 1. [`normalize`] turns what people type into strict TOML.
//! 2. [`source`] parses that, and remembers where each key is written.
//! 3. [`check`] checks the values against the schema, and fills in defaults.
//! 4. [`resolve`] checks the rules that span several keys.

pub mod check;
mod normalize;
pub mod resolve;
pub mod source;
