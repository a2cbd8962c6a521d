//! The shader interface: every struct, binding and constant that the host and the shaders must agree on.
//!
//! Each declaration here also yields its GLSL, which shaders include as `interface.glsl`, so the two sides cannot
//! drift. `build.rs` compiles this module too, so it depends on nothing else in the crate.

#[macro_use]
mod declare;
mod algorithms;
mod bindings;
mod drawing;
mod formulas;
mod lighting;
mod matter;
mod particle;
mod simulation;
mod tiles;

pub use algorithms::*;
pub use bindings::*;
pub use drawing::*;
pub use formulas::*;
pub use lighting::*;
pub use matter::*;
pub use particle::*;
pub use simulation::*;
pub use tiles::*;

/// The text of `interface.glsl`.
#[cfg_attr(not(feature = "shader-reload"), allow(dead_code, reason = "build.rs calls it"))]
pub fn glsl() -> String {
    let files = [
        bindings::glsl,
        algorithms::glsl,
        formulas::glsl,
        particle::glsl,
        simulation::glsl,
        matter::glsl,
        lighting::glsl,
        drawing::glsl,
        tiles::glsl,
    ];
    let parts = files.map(|glsl| glsl()).concat();
    format!("#ifndef INTERFACE_GLSL\n#define INTERFACE_GLSL\n{parts}#endif\n")
}
