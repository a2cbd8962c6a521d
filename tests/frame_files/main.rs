//! Frame files, which need no GPU. `tests/engine/frame_files.rs` holds the checker to the validation layer.

mod khronos;
mod mistakes;
mod planned;
mod reviews;
mod writing;
