//! Everything that the host and the shaders must agree on, written once.
//!
//! Each declaration here also yields its GLSL, which shaders include as `host.glsl`, so the two sides cannot drift.
//! `build.rs` compiles this module too, so it depends on nothing else in the crate.

#[macro_use]
mod declare;
mod bindings;
mod drawing;
mod simulation;

pub use bindings::*;
pub use drawing::*;
pub use simulation::*;

/// The text of `host.glsl`.
#[cfg_attr(not(feature = "shader-reload"), allow(dead_code, reason = "build.rs calls it"))]
pub fn glsl() -> String {
    let parts = [bindings::glsl(), simulation::glsl(), drawing::glsl()].concat();
    format!("#ifndef HOST_GLSL\n#define HOST_GLSL\n{parts}#endif\n")
}
