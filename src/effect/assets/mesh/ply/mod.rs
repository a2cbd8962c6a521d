//! PLY files: a header in text that declares tables, called elements, and then their rows in ASCII or binary.

mod colors;
mod elements;
mod header;
mod values;

pub use elements::parse;
