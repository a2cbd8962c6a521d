//! The engine's shaders, compiled from the `shaders/` folder, and their names in the Vulkan layer's terms.

#[cfg(feature = "shader-reload")]
mod compile;
#[cfg(feature = "shader-reload")]
mod fingerprint;
mod formula_function;
mod formulas;
#[cfg(test)]
mod lavapipe_rules;
#[cfg(test)]
mod metal;
mod table;

pub use formulas::FormulaLinker;
#[cfg(feature = "shader-reload")]
pub use table::compile_folder;
pub use table::{REQUIREMENTS, Shader, embedded, max_paged_bytes};
