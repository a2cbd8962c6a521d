//! DDS files, as Direct3D's tools write them. Only the largest mip level is read, since the engine makes its own.

mod blocks;
mod file;
mod formats;
mod uncompressed;

pub use file::decode;
